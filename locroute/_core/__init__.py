"""What every problem shares: validation, limits, results, tree search and HiGHS."""
