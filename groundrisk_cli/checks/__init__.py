"""Checks of inputs and results that several features share. Each gives entries of the catalogue of diagnostics."""
