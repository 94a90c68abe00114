"""Optuna's part in tuning: proposing settings, and weighing their importance."""

import warnings
from typing import Any, NamedTuple

from greenprofit_moo.study.design._config import Config, Range, setting_type
from greenprofit_moo.study.design._runs import varied
from greenprofit_moo.workers._extras import import_extra

# The importances compare the best quarter with the rest, which takes at least two trials in that quarter.
_BEST_SHARE = 0.25
_LEAST_FOR_IMPORTANCES = 8


class Trial(NamedTuple):
    values: dict[str, Any]
    """Of the settings that are tuned."""
    loss: float | None
    """None if a run failed."""


class Search:
    """Each proposal is seeded by its number and sees just the trials before it.

    So a resumed search goes on as it would have, which a stored Optuna study with one sampler does not.
    """

    def __init__(self, config: Config) -> None:
        self._optuna = optuna = import_extra("optuna", "tune")
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self._space = {
            name: self._distribution(name, config.settings[name]) for name in varied(config.settings)
        }
        self._study = optuna.create_study(direction="minimize")
        self.trials: list[Trial] = []

    def _distribution(self, name: str, values: tuple[Any, ...] | Range) -> Any:
        kinds = self._optuna.distributions
        if not isinstance(values, Range):
            return kinds.CategoricalDistribution(values)
        kind = kinds.IntDistribution if setting_type(name) is int else kinds.FloatDistribution
        return kind(values.low, values.high, log=values.log)

    def propose(self) -> dict[str, Any]:
        # Asking leaves an open trial behind, so ask a copy.
        study = self._optuna.create_study(
            direction="minimize", sampler=self._optuna.samplers.TPESampler(seed=len(self.trials))
        )
        study.add_trials(self._study.get_trials(deepcopy=False))
        proposed = study.ask(self._space).params
        return {name: proposed[name] for name in self._space}

    def add(self, trial: Trial) -> None:
        self.trials.append(trial)
        if trial.loss is not None:
            self._study.add_trial(
                self._optuna.trial.create_trial(
                    params=trial.values, distributions=self._space, value=trial.loss
                )
            )

    def importances(self) -> dict[str, float]:
        """By PED-ANOVA, which needs no further library. Empty if the trials cannot tell."""
        losses = [trial.loss for trial in self.trials if trial.loss is not None]
        if len(losses) < _LEAST_FOR_IMPORTANCES or len(set(losses)) == 1:
            return {}
        importance = self._optuna.importance
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", self._optuna.exceptions.ExperimentalWarning)
            evaluator = importance.PedAnovaImportanceEvaluator(target_quantile=_BEST_SHARE)
            found = importance.get_param_importances(self._study, evaluator=evaluator)
        return {name: float(found[name]) for name in sorted(self._space, key=lambda name: -found[name])}
