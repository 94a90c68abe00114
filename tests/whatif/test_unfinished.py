"""Solves that ran out of time back no confident advice."""

import math
from dataclasses import replace

import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis.whatif import _equilibrium, _set_prices, _stress
from greenprofit_moo.analysis.whatif._sensitivity import LooserLimit, Sensitivity, Swing
from greenprofit_moo.analysis.whatif._solving import Best
from greenprofit_moo.report import _whatif as words
from tests.kettle import kettle, kettle_document

pytestmark = pytest.mark.usefixtures("in_process")


def best(profit, bound=None):
    return Best("optimal" if bound is None else "time_limit", profit, 0, bound or profit, 0, True)


def sensitivity(base, ends, looser=None):
    swings = tuple(Swing(name, 0.8, 1.2, *pair, None, None) for name, pair in ends.items())
    limits = (LooserLimit("hours", (), 4, 5, "unit", 1, looser),) if looser else ()
    return Sensitivity(None, 1e-5, base, swings, limits)


def cut_short(monkeypatch, module, name, **changes):
    solve = getattr(module, name)

    def cut(*arguments):
        point = solve(*arguments)
        return replace(point, **{"status": "time_limit", "bound": point.bound + 100, "gap": 0.05} | changes)

    monkeypatch.setattr(module, name, cut)


@pytest.mark.parametrize(
    ("bound", "low", "high"),
    [(150, "−60.01 to +1.01", "−40.01 to +10.01"), (math.inf, "not known", "not known")],
)
def test_an_effect_within_an_open_gap_is_not_called_none(bound, low, high):
    found = sensitivity(best(100, bound), {"size": (best(90, 101), best(110))}, looser=best(110))
    assert "before the effect of any input was clear" in words.sensitivity_sentences(found, kettle())[0]
    assert words.swing_table(found, kettle()).rows[0][3:5] == [low, high]
    assert words.limit_table(found, kettle()).rows[0][3:] == ["+0.00 to +10.01", ""]
    assert found.to_frame()["profit_effect_low"].isna().all() and found.limits_frame()["worth"].isna().all()
    assert "--time-limit" in words.sensitivity_notes(found)[-1] and "time ran out" in words.no_limits(found)


def test_a_change_counts_where_its_whole_range_is_clear_of_0():
    (row,) = sensitivity(best(100, 150), {"size": (best(90), best(110))}).to_frame().to_dict("records")
    assert row["profit_effect_low"] == -10 and row["profit_effect_high"] is None


@pytest.mark.parametrize(
    ("other", "said"),
    [
        (best(100, 105), "Profit depends most on size."),
        (best(100, 500), "Profit depends on size; time ran out"),
        (Best("time_limit", baseline=0), "Profit depends on size; time ran out"),
    ],
)
def test_inputs_are_ranked_only_as_far_as_the_bounds_allow(other, said):
    found = sensitivity(best(100), {"size": (best(90), best(110)), "yields": (best(100), other)})
    assert words.sensitivity_sentences(found, kettle())[0].startswith(said)


def test_a_cut_draw_keeps_a_plan_that_works_and_bounds_the_regret(monkeypatch):
    row = {"name": "it", "path": "discount_rate", "low": 1, "high": 1}
    sweep = gp.solve_sweep(gp.load(kettle_document() | {"uncertain": [row]}), steps=1)
    cut_short(monkeypatch, _set_prices, "solve_nearest", plan=sweep.baseline)
    cut_short(monkeypatch, _stress, "solve_nearest")
    found = gp.stress(sweep, draws=2, along=0, gap=1e-7)
    rows = found.to_frame()
    assert rows["profit"].tolist() == pytest.approx([sweep[0].plan.profit] * 2, rel=1e-5)
    assert rows["regret"].isna().all() and found.summary_frame()["unfinished"].tolist() == [2]
    assert "would add at most 100.0" in words.stress_sentences(found, sweep.scenario)[-1]
    assert "--time-limit" in words.stress_notes(found)[-1]


@pytest.mark.parametrize(
    ("count", "said"), [(1, "a single draw earns"), (4, "4 draws earn 1.00 to 4.00 USD")]
)
def test_few_draws_are_counted_and_come_with_a_caution(count, said):
    def of(count):
        outcomes = tuple(_stress.Outcome("optimal", x, x, baseline_profit=1.5) for x in range(1, count + 1))
        plan = _stress.StressedPlan(100, 100, None, outcomes)
        return _stress.Stress("The best.", 1, 1e-3, {"it": (0, 1)}, ((1,),) * count, (plan,))

    text = " ".join(words.stress_sentences(of(count), kettle()))
    assert said in text and f"in {count - 1} of {count} draw" in text and "nine" not in text
    assert words.stress_notes(of(count))[0].startswith(f"Caution: {count} draw")
    assert "nine in ten of 20 draws" in words.stress_sentences(of(20), kettle())[1]
    assert not words.stress_notes(of(20))


def test_cut_replies_prove_no_equilibrium_and_no_change(monkeypatch):
    rival = {"name": "Rival", "performance": 1, "price": 80, "cost": 40}
    scenario = gp.load(kettle_document() | {"competitors": [rival]})
    cut_short(monkeypatch, _equilibrium, "solved")
    found = gp.equilibrium(scenario)
    text = " ".join(words.equilibrium_sentences(found, scenario))
    assert found.status == "unproven" and "--time-limit" in text and "By the bounds" in text
    assert "stays" not in text and "reach an equilibrium" not in text
