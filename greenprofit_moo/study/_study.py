"""A study's folder in Python."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from greenprofit_moo.errors import Fault, InputError, path_from
from greenprofit_moo.formats._csv_writer import unescape_text
from greenprofit_moo.results import _read
from greenprofit_moo.results._names import RUN
from greenprofit_moo.results._results import Results
from greenprofit_moo.study._folder import is_study, read_manifest

if TYPE_CHECKING:
    import pandas as pd

_TEXTS = ("scenario", "configuration", "first", "second", "algorithm_name", "function_name", "error", "front")
_AGAIN = "Repeat the command that made the study, which resumes it and writes the tables again."


@dataclass(frozen=True)
class Study:
    """The tables in a study's folder. Each is read when asked for, and is empty if the study has none."""

    folder: Path

    def to_frame(self) -> "pd.DataFrame":
        """The rows of runs.csv."""
        return self._frame("runs.csv")

    def summary_frame(self) -> "pd.DataFrame":
        return self._frame("summary.csv")

    def ranks_frame(self) -> "pd.DataFrame":
        return self._frame("ranks.csv")

    def tests_frame(self) -> "pd.DataFrame":
        return self._frame("tests.csv")

    def levels_frame(self) -> "pd.DataFrame":
        return self._frame("levels.csv")

    def traces_frame(self) -> "pd.DataFrame":
        return self._frame("traces.csv")

    def reference_frame(self) -> "pd.DataFrame":
        return self._frame("reference.csv")

    def fronts_frame(self) -> "pd.DataFrame":
        """The profit and saving of each plan of each run's front. `run` is the row in `to_frame()`."""
        import pandas as pd

        runs = self.to_frame()
        files = runs["front"].dropna() if "front" in runs else {}
        if lost := [name for _, name in files.items() if not (self.folder / name).is_file()]:
            raise InputError(Fault(str(self.folder / lost[0]), "is missing.", _AGAIN))
        fronts = [self._frame(name).assign(run=run) for run, name in files.items()]
        plans = pd.concat(fronts) if fronts else pd.DataFrame(columns=["profit", "saving", "run"])
        keys = runs.loc[:, :"configuration"].assign(seed=runs["seed"]).reset_index(names="run")
        return keys.merge(plans, on="run")

    def _frame(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        if not (path := self.folder / name).is_file():
            return pd.DataFrame()
        # A scenario may be called "NA" or "007".
        options: dict[str, Any] = {"dtype": dict.fromkeys(_TEXTS, str), "keep_default_na": False}
        if np.lib.NumpyVersion(pd.__version__) < "3.1.0":  # Later ones read every float exactly.
            options["float_precision"] = "round_trip"
        try:
            frame = pd.read_csv(path, na_values=[""], **options)
        except ValueError:
            raise InputError(Fault(str(path), "is damaged.", _AGAIN)) from None
        for column in frame.columns.intersection(_TEXTS):
            frame[column] = frame[column].map(unescape_text, na_action="ignore")
        return frame

    def _repr_html_(self) -> str:
        summary = self.summary_frame()
        if summary.empty:
            return str(self.to_frame().to_html(max_rows=30, na_rep="", index=False))
        shown = ["runs", "failed", "hypervolume_ratio_median", "worst_gap_median", "seconds_median"]
        return str(summary.loc[:, :"configuration"].join(summary[shown]).to_html(max_rows=30, index=False))


# With `Study` in place of Any, each program that reads `.front` would fail its type check.
def load_results(folder: str | os.PathLike[str]) -> Results | Any:
    """The `Results` of `run`, `front` or `sweep`, or the `Study` of `experiment` or `tune`.

    A damaged or foreign folder raises InputError.
    """
    folder = path_from("folder", folder)
    if (folder / RUN).exists() or not is_study(folder):
        return _read.load_results(folder)
    read_manifest(folder)
    study = Study(folder.absolute())
    runs = study.to_frame()
    if not {"configuration", "seed", "status"} <= set(runs) or (
        not (folder / "summary.csv").exists() and (runs["status"] == "done").any()
    ):
        raise InputError(Fault(str(folder), "holds a study that is not finished, or is damaged.", _AGAIN))
    return study
