"""The layers of each problem's solutions, as the `VIEW` in a module of its name."""
