"""The built-in scenarios, and a generator of invented products."""
