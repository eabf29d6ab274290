"""The search for a route on a map of costs. It gives candidates, and never a figure.

`cost_map` maps what each metre of flight costs, and `graph` finds the cheapest way over that map. `shaping` turns the
way into a chain of few points, and `relaxation` fits it to a limit on length. `waypoints` gives the points to write.
"""
