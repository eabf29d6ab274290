"""What the features share to show and write their results. It calculates no risk."""
