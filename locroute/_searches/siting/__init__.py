"""What the problems that open capacitated sites share: one search, one check, one LP model."""
