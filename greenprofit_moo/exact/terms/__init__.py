"""The parts of profit that are not linear, and proven ceilings on them."""
