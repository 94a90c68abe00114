"""Each rule of the audit, on a plan whose arithmetic stands here."""

import math

import numpy as np
import pytest

from greenprofit_moo.errors import AuditError
from greenprofit_moo.model._audit import audit, audited
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._plan import PlanTable
from tests.kettle import kettle

# Utilities: new 1 - 40/100 = 0.6, rebuilt 0.5 * (1 - 60/100) = 0.2, outside 0.2. So demand is 60 and 20.
PLAN = {
    # (40 - 30) * 60 + (60 - 2) * 20 - 7 fixed - 25 * 5 buyback - 24 * 1 - 20 * 3 - 2 * 12 + 1 recycled
    "profit": 1521,
    # (3 - 1) * 25 + (10 - 1) * 20 - 24 * 0.25 - 2 * 4 - 0.5
    "saving": 215.5,
    "price_new": 40,
    "price_reman": 60,
    "units_new": 60,
    "units_reman": 20,
    "buyback_price:used": 5,
    "takeback:used": 25,
    "run:open": 24,
    "run:build": 20,
    "buy:heater": 2,
    "recycle:old kettle": 1,
    "recycle:heater": 0,
}


def table(edits=(), changes=()):
    plans = PlanTable.blank(kettle(changes), 1)
    plans.values[0] = [(PLAN | dict(edits))[label] for label in plans.columns.labels]
    return plans


def test_the_hand_plan_passes():
    assert audit(table()) == []


def test_the_accounts_agree_with_the_hand_plan():
    plans = complete_plans(model_of(kettle()), np.array([[60.0, 20, 25, 24, 20, 2]]))
    assert plans[0].to_dict() == pytest.approx(PLAN)


@pytest.mark.parametrize(
    ("edits", "changes", "rule"),
    [
        ({"profit": 1521.01}, {}, "profit"),
        ({"saving": 215.49}, {}, "saving"),
        ({"profit": math.nan}, {}, "profit"),
        ({"price_new": math.nan}, {}, "price_new"),
        ({"units_new": 0}, {}, "price_new"),
        ({"price_reman": -1}, {}, "price_reman"),
        ({"run:open": 23.5}, {}, "run:open"),
        ({"recycle:heater": -1, "buy:heater": 1}, {}, "recycle:heater"),
        ({"buyback_price:used": 4.999}, {}, "supply of used"),
        ({"buyback_price:used": 99, "takeback:used": 41}, {}, "supply of used"),
        ({}, {"grades.used.response": [[0, 0.1], [6, 0.7]]}, "supply of used"),
        ({}, {"takeback.minimum_rate": 0.63}, "quota"),
        ({"takeback:used": 19}, {}, "cores"),
        ({"price_new": 40.001}, {}, "demand (new)"),
        ({"price_reman": 60.001}, {}, "demand (reman)"),
        ({}, {"product.reman_performance": 0.99}, "demand (reman)"),
        ({"buy:heater": 1}, {}, "flow of heater"),
        ({"recycle:old kettle": 0}, {}, "flow of old kettle"),
        ({"run:build": 21, "buy:heater": 3}, {}, "flow of kettle"),
        ({}, {"operations.open.capacity": 23}, "capacity of open"),
        ({}, {"items.heater.purchase_limit": 1}, "purchase limit of heater"),
        ({}, {"resources.hours.capacity": 9.9}, "resource hours"),
        ({}, {"operations.open.fixed_cost": 1}, "profit"),
    ],
)
def test_a_broken_rule_is_named(edits, changes, rule):
    assert rule in {violation.rule for violation in audit(table(edits, changes))}


def test_a_product_with_no_units_takes_no_share():
    # Alone, the rebuilt kettle has 0.2 / 0.4 of the market, so at 75 it still sells 38.
    edits = {"units_new": 0, "price_new": math.nan, "price_reman": 75, "profit": 1521 - 600 + 300}
    assert audit(table(edits)) == []


def test_solvers_cannot_hand_out_a_broken_plan():
    with pytest.raises(AuditError, match="flow of heater"):
        audited(table({"buy:heater": 1}))
