"""Wind records: EnergyPlus weather (EPW), Iowa Mesonet ASOS, any table of speed and direction, and wind roses."""
