"""Great-circle distances, and the Weber problem on the unit sphere."""
