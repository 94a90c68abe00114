"""The names of what a run measures."""

QUALITY = ("hypervolume_ratio", "igd_plus", "epsilon", "worst_gap", "mean_gap")
"""What rank tests compare, and what `tune` can aim at."""

SUMMARISED = (*QUALITY, "saving_shortfall", "seconds")
PER_RUN = (*QUALITY, "missed", "saving_shortfall", "plans", "search_evaluations", "search_seconds", "seconds")

LEAST_LOSS = 1e-7
"""Smaller losses count as this one wherever a logarithm is taken."""


def loss(metric: str, value: float) -> float:
    """A measure of quality turned so that lower is better and 0 is exact."""
    return 1 - value if metric == "hypervolume_ratio" else value
