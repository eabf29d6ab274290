"""`check`: how a mission and its files were read."""
