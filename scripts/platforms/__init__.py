"""The Pythons, libraries and systems that groundrisk is tested on."""
