"""`envelope`: the ground that a glide can reach."""
