"""`sweep`: many cases of one mission, on local cores or a cluster."""
