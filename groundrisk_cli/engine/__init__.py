"""The numbers, in a folder for each stage. `calculation` runs the stages in their order."""
