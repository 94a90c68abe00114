"""Internal: comparing results, measuring fronts and choosing a plan."""
