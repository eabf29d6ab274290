"""Route files, one format a file. Each gives a `Plan`. `formats.py` lists them, and says how to add one."""
