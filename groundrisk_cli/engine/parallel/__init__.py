"""Threads for kernels, and processes or a cluster for whole jobs."""
