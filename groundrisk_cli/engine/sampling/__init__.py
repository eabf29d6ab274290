"""Stage 2: cuts the flight into stretches, path samples and tiles."""
