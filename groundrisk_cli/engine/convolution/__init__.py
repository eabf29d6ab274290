"""Stage 4: slides the footprints over the population."""
