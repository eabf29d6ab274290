"""Stage 5: from the consequences at each path sample to rates and shares."""
