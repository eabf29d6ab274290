"""Several missions summed as one operation."""
