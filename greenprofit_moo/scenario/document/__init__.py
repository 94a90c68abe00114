"""A scenario as nested data: tidied, laid over its base, and changed by --set."""
