"""Local search at a saving target."""
