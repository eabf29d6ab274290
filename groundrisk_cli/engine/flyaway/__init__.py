"""Stages 3 and 4 for a flyaway, which reaches too far to be drawn."""
