"""The heuristic's settings. Each is declared once; studies and the commands derive from it."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from greenprofit_moo.errors import Fault, InputError, suggest

ALGORITHMS = ("nsga2", "pymoo-nsga2", "pymoo-smsemoa", "pymoo-nsga3", "random")
VARIATION_SETTINGS = (
    "crossover_rate",
    "crossover_eta",
    "line_crossover",
    "mating_reach",
    "mutated_genes",
    "mutation_eta",
)
_STOCK_DEFAULTS: dict[str, Any] = {
    "population": 100,
    "crossover_eta": 15.0,
    "mutated_genes": 1.0,
    "mutation_eta": 20.0,
}


class SearchSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    algorithm: str = Field(
        default="nsga2",
        pattern=rf"^({'|'.join(ALGORITHMS)}|[^:]+:[^:]+)$",
        description="One of ours, or a function as module:name",
    )
    population: int = Field(default=500, ge=4, le=100_000)
    evaluations: int | None = Field(
        default=None, ge=1, description="Budget of the search; by default set by algorithm"
    )
    time_limit: float | None = Field(
        default=None, gt=0, description="Seconds after which the search stops early"
    )
    crossover_rate: float = Field(
        default=0.9, ge=0, le=1, description="Share of parent pairs that are crossed"
    )
    crossover_eta: float = Field(
        default=3.0, ge=0, description="SBX index: higher keeps children nearer their parents"
    )
    line_crossover: float = Field(
        default=0.2,
        ge=0,
        le=1,
        description="nsga2 only: share of crossings that stay on the line through both parents",
    )
    mating_reach: float = Field(
        default=0.04,
        gt=0,
        le=1,
        description="nsga2 only: how far along the front a mate may be, as a share of it",
    )
    mutated_genes: float = Field(default=0.6, ge=0, description="Mean number of genes mutated in a child")
    mutation_eta: float = Field(
        default=4.0, ge=0, description="Polynomial mutation index: higher gives smaller steps"
    )
    repair: bool = Field(
        default=True, description="Off: counts are taken as written, and infeasible plans rank last"
    )
    polish: bool = Field(default=True, description="Off: no local search, in the front or in a sweep")
    front_size: int = Field(default=2000, ge=2, le=100_000, description="The most plans that a front holds")
    first_population: Literal["informed", "uniform"] = Field(
        default="informed", description="Beside the baseline: genomes that produce sensibly, or any at all"
    )

    @model_validator(mode="before")
    @classmethod
    def _with_stock_defaults(cls, given: dict[str, Any]) -> dict[str, Any]:
        """The defaults above were tuned for nsga2; pymoo's algorithms and users' get pymoo's own."""
        algorithm = str(given.get("algorithm", "nsga2"))
        return {"nsga2": {}, "random": {"first_population": "uniform"}}.get(
            algorithm, _STOCK_DEFAULTS
        ) | given

    @property
    def budget(self) -> int:
        """pymoo's own algorithms are far slower, so by default they get fewer evaluations."""
        return self.evaluations or (1_000_000 if self.algorithm in ("nsga2", "random") else 50_000)


def search_settings(**given: Any) -> SearchSettings:
    """Settings from keywords, where None means the default; an InputError lists what is wrong."""
    try:
        return SearchSettings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        faults = []
        for found in error.errors():
            name, value = str(found["loc"][0]), found["input"]
            if found["type"] == "extra_forbidden":
                faults.append(Fault(name, "is not a setting.", suggest(name, SearchSettings.model_fields)))
            elif name == "algorithm":
                faults.append(Fault(name, f"'{value}' is not known.", suggest(str(value), ALGORITHMS)))
            else:
                faults.append(Fault(name, f"{value!r} is not allowed.", f"{found['msg']}."))
        raise InputError(*faults) from None
