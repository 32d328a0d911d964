"""The siting search on roads whose limits leave few solutions, with an exact LP at each node."""
