"""The search for a set cover or a maximal cover. The p-center is a series of set covers."""
