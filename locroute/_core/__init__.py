"""What every problem shares: results, limits, tolerances, validation, tree search and HiGHS."""
