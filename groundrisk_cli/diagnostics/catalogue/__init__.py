"""Every warning and note, by subject: its code, its severity, and a function for each of its wordings.

The checks that raise them stay beside the data that they look at. docs/reference/warnings.md explains each to users.
"""
