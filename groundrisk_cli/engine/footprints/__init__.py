"""Stage 3: where the impacts of a failure land, over flat or uneven ground."""
