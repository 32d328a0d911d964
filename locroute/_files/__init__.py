"""`read` and `write`: benchmark formats, scenarios, and our own stored problems and results."""
