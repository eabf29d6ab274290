"""`init`: the files that a user starts from."""
