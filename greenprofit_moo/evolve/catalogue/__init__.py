"""Blocks that evolve under the prices of their shared rows, and the plans assembled from them."""
