from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import greenprofit_moo as gp
from tests.solved import FROZEN

RUN = gp.load_results(FROZEN / "results-1")


def by(algorithm, plans=slice(None), **changes):
    front = RUN.front
    settings = {**front.settings, "algorithm": algorithm}
    return replace(front, _plans=front._plans.only(plans), settings=settings, **changes)


def series(*results):
    ax = gp.plot(*results, ax=Figure().subplots())
    assert {line.get_label() for line in ax.lines} <= {
        text.get_text() for text in ax.get_legend().get_texts()
    }
    return {line.get_label(): line for line in ax.lines if "front" in line.get_label()}


def test_each_search_is_a_series_with_its_own_name():
    ours, theirs = series(by("nsga2"), by("pymoo-smsemoa", slice(2)), RUN.exact).values()
    assert (ours.get_label(), theirs.get_label()) == ("NSGA-II front", "pymoo-smsemoa front")
    assert list(theirs.get_ydata()) == [plan.profit for plan in RUN.front][:2]
    assert len(ours.get_xdata()) == len(RUN.front) and ours.get_color() != theirs.get_color()
    assert list(series(by("random"))) == ["Random search front"]
    assert list(series(by("nsga2", seed=1), by("nsga2", seed=2))) == [
        f"NSGA-II front, seed {n}" for n in (1, 2)
    ]
    assert list(series(by("nsga2"), by("nsga2"))) == ["NSGA-II front (1)", "NSGA-II front (2)"]


@pytest.mark.parametrize(
    ("call", "place"),
    [
        (lambda: gp.plot(RUN, ax=Figure()), "ax"),
        (lambda: gp.plot([RUN.front]), "results"),
        (lambda: gp.plot(by("nsga2"), by("random"), RUN.exact, kind="gap"), "kind"),
        (lambda: gp.load_results(RUN), "folder"),
        (lambda: gp.sensitivity("smartphone"), "scenario"),
        (lambda: gp.equilibrium(RUN), "scenario"),
        (lambda: gp.sensitivity(RUN.scenario, journal=5), "journal"),
        (lambda: gp.sensitivity(RUN.scenario, progress=None), "progress"),
        (lambda: gp.sensitivity(RUN.scenario, scheduler=8786), "scheduler"),
        (lambda: gp.stress(RUN.scenario), "results"),
        (lambda: gp.stress(RUN, uncertain=0.2), "uncertain"),
    ],
)
def test_a_wrong_argument_is_named(call, place):
    with pytest.raises(gp.InputError, match=f"^{place}: "):
        call()
