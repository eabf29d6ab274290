"""`sensitivity`: which inputs the risk depends on most."""
