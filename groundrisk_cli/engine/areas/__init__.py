"""Shapes on the ground, and the people within them."""
