"""The searches that more than one problem, or a problem and a public kernel, have in common."""
