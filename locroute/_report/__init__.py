"""Results as tables, GeoJSON and pictures."""
