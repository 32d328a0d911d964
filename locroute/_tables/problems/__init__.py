"""Each problem out of its tables, by the function `build` in a module of its name."""
