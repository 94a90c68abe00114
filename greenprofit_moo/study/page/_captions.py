"""The fixed words of a study's page."""

FRONTS = "The whole front: medians over seeds."
TARGETS = "At the saving targets: medians over seeds, and the sum of missed targets."
MEASURES = (
    "The hypervolume ratio (1 is exact), IGD+ and epsilon (0 is exact) hold the whole front against the exact"
    " method's bound. A gap is the profit lost against the bound at one saving target, after the polish."
    " A target that a run missed counts as a gap of at least 100%."
    " summary.csv also has the quartiles and intervals of every measure."
)
TEST_SEEDS = "The summary, the comparing figures and the rank tests are of seeds that the search did not use."
FAILURES = "These are in no statistic. The same command tries them again."
TRIALS = "The best trials, on the seeds of the search. The first is the winner."
RANK_TESTS = (
    "The differences in hypervolume ratio and worst gap, by two-sided Mann-Whitney tests with Holm's"
    " correction. A12 is the chance that a run of the first beats a run of the second."
)
REFERENCE = "The exact method's plan and proven bound at each saving target."

_LOWER = "Lower is better, and anything under 1e-07 is drawn there."
_BOXES = f"Median, quartiles and range over seeds, for up to 24 configurations. {_LOWER}"
_SIX = "Of more than six configurations: the best, the worst and four between."

COMPARISON_FIGURES = {
    "sensitivity": "Profit at the lowest saving target, against the first scenario value that varies.",
    "convergence": f"Convergence: the median over seeds, in a band between the quartiles. {_SIX}",
    "boxes": f"The hypervolume that a front lacks. {_BOXES}",
    "gaps": f"The worst gap over the saving targets. {_BOXES}",
    "heatmap": "The first two settings that the grid varies; runs that differ in other settings are pooled.",
    "attainment": (
        "Attainment surfaces of the fronts: the profit that half of the runs reach at each saving, in a"
        f" band from the best run to the worst. {_SIX}"
    ),
}
TUNING_FIGURES = {"tuning": "The course of the search, and how much each setting mattered for a good result."}
