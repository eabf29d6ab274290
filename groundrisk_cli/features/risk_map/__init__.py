"""`map`: the risk of flying over each place."""
