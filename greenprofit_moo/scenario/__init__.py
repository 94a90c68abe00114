"""Internal: files to one frozen, validated Scenario, and back."""
