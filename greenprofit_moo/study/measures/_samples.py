"""Runs gathered for analysis."""

from collections.abc import Mapping
from typing import NamedTuple

from greenprofit_moo.study._records import Record
from greenprofit_moo.study.design._runs import Case, Configuration, Run


class Sample(NamedTuple):
    """One configuration on one case, over its seeds."""

    configuration: Configuration
    by_seed: dict[int, Record]

    @property
    def records(self) -> list[Record]:
        """Of the runs that did not fail."""
        return [record for record in self.by_seed.values() if "error" not in record]

    @property
    def failed(self) -> int:
        return len(self.by_seed) - len(self.records)

    def values(self, metric: str) -> list[float]:
        return [record[metric] for record in self.records if record.get(metric) is not None]


class CaseResult(NamedTuple):
    case: Case
    reference: Record
    samples: list[Sample]


def gather(runs: list[Run], records: Mapping[str, Record]) -> list[CaseResult]:
    """In the order of the runs, whatever order they finished in."""
    by_case: dict[str, dict[str, list[Run]]] = {}
    for run in runs:
        by_case.setdefault(run.case.label, {}).setdefault(run.configuration.label, []).append(run)
    results = []
    for groups in by_case.values():
        samples = []
        for group in groups.values():
            samples.append(Sample(group[0].configuration, {run.seed: records[run.key] for run in group}))
        case = group[0].case
        results.append(CaseResult(case, records[case.key], samples))
    return results
