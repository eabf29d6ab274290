"""Stage 1: flies the route and opens the ground, so that all bad input is found before any risk is worked out."""
