"""Branch-and-price for many customers, with a smoothed dual in place of the master problem."""
