"""From a tidy document to a Scenario, or to all its faults."""
