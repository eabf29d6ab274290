"""The search for a route on a map of costs. It gives candidates, and never a figure."""
