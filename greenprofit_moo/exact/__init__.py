"""Internal: the exact method: market value, MILP and bounds."""
