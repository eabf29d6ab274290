"""The highest individual risk: a value at one point, found with no grid. Wu and Clothier 2012.

`survey` keeps a sample of the impacts, `candidates` picks the places where those lie thickest, `close_up` works out the
risk around each from the new impacts of `nearby`, and `maxima` takes the highest on controlled ground and on all other
ground.
"""
