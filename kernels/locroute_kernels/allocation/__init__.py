"""Location-allocation in the plane: the alternating heuristic, and branch-and-price."""
