"""One problem solved for each value of one of its settings."""
