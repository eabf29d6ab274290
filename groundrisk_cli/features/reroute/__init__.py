"""`reroute`: a route with fewer fatalities."""
