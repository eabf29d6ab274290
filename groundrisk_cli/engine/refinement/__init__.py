"""Measures the numerical error of stages 3 and 4, and chooses the stretches that get more draws."""
