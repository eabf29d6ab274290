"""make same-outputs: shows whether a change of the code has changed anything that users see."""
