"""`assess` and `report`: a flight's expected fatalities, and where they fall."""
