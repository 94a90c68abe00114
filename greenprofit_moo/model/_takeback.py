"""Supply in one period without returns, for the code that does not read the compiled model yet."""

import math

from greenprofit_moo.model._supply import Pieces as Supply
from greenprofit_moo.model._supply import Supply as _Supply
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK
from greenprofit_moo.scenario._schema import Grade, Scenario


def supply_of(grade: Grade) -> Supply:
    return _Supply.of(grade, 0, 0, {}).pieces(grade.available)


def quota_of(scenario: Scenario) -> int:
    """The fewest whole units that meet the takeback quota."""
    available = sum(grade.available for grade in scenario.grades)
    return math.ceil(scenario.takeback.minimum_rate * available - WHOLE_UNIT_SLACK)
