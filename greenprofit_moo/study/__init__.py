"""Internal: many runs: grids, seeds, workers and statistics."""
