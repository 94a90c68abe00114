"""The names in a result folder."""

FORMAT, FORMAT_WITHOUT_ARRAYS = 3, 2
"""A folder has the oldest format that can hold it, so that earlier versions open all that they can."""

RUN = "run.json"
SCENARIO = "scenario.yaml"
BASELINE = "baseline.csv"
TODAY = "today.csv"
FRONT = "front.csv"
SWEEPS = {"exact": "sweep_exact.csv", "nsga2": "sweep_nsga2.csv"}
PLAN_FILES = {"front": FRONT, **SWEEPS}
COMPARISON = "comparison.csv"
BOUND_CURVE = "bound_curve.csv"
PERIOD_BY_PERIOD = "period_by_period.csv"
FRONT_FIGURE = "front.png"
REPORT = "report.html"

FIGURES = "figures"
FIGURE_KINDS = (
    "front",
    "prices",
    "quantities",
    "marginal",
    "shares",
    "profit",
    "saving",
    "flow",
    *(f"{name}_by_period" for name in ("prices", "sales", "spares", "buyback", "takeback", "stock", "load")),
    "gap",
    "convergence",
)
FIGURE_FORMATS = ("png", "svg", "pdf")

ARRAYS = ".plans.npz"


def arrays_name(table: str) -> str:
    """Of the file that has a catalogue's decisions, beside a table of its plans."""
    return table.rpartition(".")[0] + ARRAYS


SWEEP_COLUMNS = {"exact": ("delta", "status", "bound", "gap"), "nsga2": ("delta", "status")}
CURVE_COLUMNS = ("saving", "bound")

# run.json comes first: it is the first to go, so a folder that is half replaced cannot be loaded.
OUR_FILES = (
    RUN,
    SCENARIO,
    BASELINE,
    TODAY,
    *PLAN_FILES.values(),
    COMPARISON,
    BOUND_CURVE,
    PERIOD_BY_PERIOD,
    *map(arrays_name, (BASELINE, TODAY, *PLAN_FILES.values(), PERIOD_BY_PERIOD)),
    FRONT_FIGURE,
    REPORT,
    *(f"{FIGURES}/{kind}.{suffix}" for kind in FIGURE_KINDS for suffix in FIGURE_FORMATS),
)

WHAT_IF_FORMAT = 1
SENSITIVITY, LIMITS, TORNADO = "sensitivity.csv", "limits.csv", "tornado.png"
STRESS, STRESS_SUMMARY = "stress.csv", "stress_summary.csv"
EQUILIBRIUM, EQUILIBRIUM_PLAN = "equilibrium.csv", "equilibrium_plan.csv"
EQUILIBRIUM_SCENARIO = "equilibrium_scenario.yaml"


def record_name(command: str) -> str:
    return f"{command}.json"


WHAT_IF_FILES = {
    command: (record_name(command), *files)
    for command, files in {
        "sensitivity": (SENSITIVITY, LIMITS, TORNADO),
        "stress": (STRESS, STRESS_SUMMARY),
        "equilibrium": (EQUILIBRIUM, EQUILIBRIUM_PLAN, arrays_name(EQUILIBRIUM_PLAN), EQUILIBRIUM_SCENARIO),
    }.items()
}
"""By command. They hold for as long as the folder's scenario stays the same."""
