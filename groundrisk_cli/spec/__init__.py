"""What users write: YAML and tables into frozen dataclasses, with located errors.

`loader.py` is the way in. It has `document.py` read the YAML, `overrides.py` apply `--set`, `schema.py` fill the
dataclasses from `mission.py` down, and `consistency.py` check their keys against each other.
To add a key to missions, add a `setting` to its dataclass, and its unit to `resolved.py`.
"""
