"""Internal: writing and reading the result folder."""
