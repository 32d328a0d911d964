"""The p-median: cost lists, the Lagrangian bound, branching, and swaps."""
