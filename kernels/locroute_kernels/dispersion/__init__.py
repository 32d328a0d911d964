"""The p-dispersion problem: sites that are all farther apart than a threshold."""
