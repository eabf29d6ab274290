"""`simulate`: failures flown in six degrees of freedom. Lum et al. 2011, Section III-B."""
