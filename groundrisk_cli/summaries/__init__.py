"""The parts that the features' results share: verdicts, assumptions, the wind."""
