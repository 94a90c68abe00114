"""Internal: the heuristic. It never uses an LP or MILP solver, or its answers."""
