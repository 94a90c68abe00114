"""Branch and bound at a saving target."""
