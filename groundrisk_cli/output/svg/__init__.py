"""Plots and maps for the pages."""
