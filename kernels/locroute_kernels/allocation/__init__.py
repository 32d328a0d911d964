"""Location-allocation in the plane or on the globe: heuristics, and branch-and-price."""
