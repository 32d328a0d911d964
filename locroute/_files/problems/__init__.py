"""The benchmark formats of each problem, in a module of its name that lists them as `FORMATS`."""
