"""What a run measures, and statistics over runs."""
