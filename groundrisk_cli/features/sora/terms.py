"""The words that SORA's rules, its calculation and its result share."""

from typing import Literal

Category = Literal["specific", "certified", "outside_sora"]
ContainmentLevel = Literal["low", "medium", "high", "out_of_scope"]
MitigationKey = Literal["m1a", "m1b", "m1c", "m2"]
InputValue = float | str | bool
