"""Invented scenarios for tests and benchmarks."""
