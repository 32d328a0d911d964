"""The searches for problems in which each customer gets all its demand from one site."""
