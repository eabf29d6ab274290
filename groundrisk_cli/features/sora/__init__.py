"""`sora`: the ground side of the Specific Operations Risk Assessment, version 2.5."""
