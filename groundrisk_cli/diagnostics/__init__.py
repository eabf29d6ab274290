"""Errors, and the catalogue of warnings and notes."""
