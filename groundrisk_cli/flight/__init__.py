"""From a route to timed segments of flight. `flight.py` takes it through these stages:

1. A `Plan` holds the steps that the route states (`readers/`, `primitives`).
2. `autopilot` runs the steps, which gives a path of fixes (`pilot`, `circling`, `landing`, `logs`, `corners`).
3. `hops` times the way from each fix to the next, and groups the hops into `legs`.
4. `ground_profile` lays the hops over the ground, which gives the `Segments` that the engine samples.
"""
