"""Stages 3 and 4 for a flyaway, which reaches too far to be drawn.

Its density is summed over the nodes of a lattice of people. That is done for an aircraft at each of a few path samples,
the anchors, and interpolated between them. Where the error of either is too large, it is done again more finely.
"""
