"""What a node of a search tree has decided about a site."""
