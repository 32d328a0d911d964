"""Many runs, on local processes or on a cluster."""
