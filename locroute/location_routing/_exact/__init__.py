"""Branch-cut-and-price, the exact search of "auto". Import it late: it loads HiGHS."""
