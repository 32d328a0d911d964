"""A solution as one web page. Import its modules late: they load Bokeh."""
