"""Counts, seasons and families, against catalogues whose truth is known."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import greenprofit_moo as gp
from greenprofit_moo.fit._history import History
from greenprofit_moo.fit._pooling import _Evidence, _posterior, _Spreads
from greenprofit_moo.scenario._observed import today_of
from greenprofit_moo.scenario._periods import periods_of
from tests.commands import greenprofit
from tests.fit.catalogues import MONTHS, catalogue
from tests.fit.shops import demand_at, pump

YEAR = [{"name": f"2027-{month:02}"} for month in range(1, 13)]


def says(texts, words):
    return any(words in text for text in texts)


def monthly(prices, units, size=5000):
    rows = [
        ("new", price, sold, None, when) for price, sold, when in zip(prices, units, MONTHS, strict=False)
    ]
    document = pump(*rows, ("used", 20, 400), segments=[{"name": "all", "size": size}])
    return gp.calibrate(gp.load(document, ["product.new_cost=10"]))


def elasticity_today(fit):
    return next(row.fitted_elasticity for row in fit.rows if row.is_today and row.name == "new")


def test_months_without_a_sale_count():
    fit = monthly([40, 40, *[60] * 8, 40, 40], [6, 6, 0, 0, 0, 4, 0, 4, 0, 0, 6, 6], size=500)
    # A mean of 6 at a price of 40, and of 1 at 60.
    assert elasticity_today(fit) == pytest.approx(np.log((1 / 499) / (6 / 494)) / 20 * 40 * 494 / 500)
    assert fit.markets[0].history.standard_error > 0.02
    assert fit.rows[2].fitted_units == pytest.approx(1)


def test_a_last_month_without_a_sale_is_chance():
    fit = monthly([40, 60] * 4, [6, 2, 5, 1, 7, 1, 6, 0], size=500)
    assert demand_at(fit.scenario, {"new": 60}) == pytest.approx({"new": 1})


def test_sales_at_only_one_price_give_a_finite_and_unsure_fit():
    fit = monthly([60, 40] * 4, [0, 3, 0, 2, 0, 4, 0, 3], size=500)
    assert -10 < elasticity_today(fit) < -3 and says(fit.warnings, "only one of its prices")


def test_whole_counts_that_happen_to_fit_are_not_sure():
    history = monthly([40, 50] * 3, [1000, 600] * 3).markets[0].history
    assert history.standard_error == pytest.approx(np.sqrt(1 / 3000 + 1 / 1800) / 10)


PRICES, UNITS = (
    [40, 44, 42, 48, 50, 40, 44, 48, 50, 42, 40],
    [1000, 820, 900, 680, 600, 990, 830, 670, 610, 910, 1010],
)


@pytest.mark.parametrize(("price", "units"), [(50, 0), (0, 0)])
def test_a_month_out_of_stock_is_left_out_and_named(price, units):
    fit = monthly([*PRICES, price, 50], [*UNITS, units, 605])
    assert elasticity_today(fit) == pytest.approx(elasticity_today(monthly([*PRICES, 50], [*UNITS, 605])))
    assert says(fit.warnings, "'new' counts as not on sale in '2025-12'")


@pytest.mark.parametrize(
    ("prices", "units", "said"),
    [
        (
            [*PRICES, 50],
            [*UNITS, 150],
            "Today, '2025-12', has 150 units of 'new', where the earlier rows suggest 607",
        ),
        ([*PRICES[:5], 44], [*UNITS[:5], 400], "covers only part of its span"),
        ([*PRICES, 50], [*UNITS, 1800], "has 1,800 units"),
        ([50, *PRICES], [90, *UNITS], "'2025-01' has 90 units of 'new'"),
        ([*PRICES, 70], [*UNITS, 200], None),
    ],
)
def test_a_month_that_stands_out_is_named(prices, units, said):
    warnings = [text for text in monthly(prices, units).warnings if "units of 'new'" in text]
    assert [said in text for text in warnings] == [True] * bool(said)


def test_the_posterior_is_that_of_the_whole_normal_model():
    roots = np.random.default_rng(0).normal(size=(3, 5, 3))
    information, score = roots.swapaxes(1, 2) @ roots, roots.sum(axis=1)
    prior = np.kron(np.ones((3, 3)), np.diag([100, 0.3, 0.3]) ** 2) + np.kron(
        np.eye(3), np.diag([0.5, 0.2, 0.2]) ** 2
    )
    whole = np.einsum("mn,mij->minj", np.eye(3), information).reshape(9, 9)
    covariance = np.linalg.inv(np.linalg.inv(prior) + whole)
    posterior, score = _posterior(_Evidence(information, score), _Spreads(0.5, 0.2, 0.3)), score.ravel()
    assert posterior.means.ravel() == pytest.approx(covariance @ score)
    assert posterior.covariances[1] == pytest.approx(covariance[3:6, 3:6])
    spent = np.linalg.slogdet(np.eye(9) + prior @ whole)[1]
    assert posterior.log_likelihood == pytest.approx((score @ covariance @ score - spent) / 2)


def unpooled(history):
    """By plain Poisson regressions with the family's seasons: a slope for each product, and one for all."""
    rows = []
    for fit in history.fits:
        panel = fit.panel
        at, seller = np.nonzero(panel.has_row)
        columns = {"y": panel.units, "offset": panel.exposure, "x": panel.x}
        own = {key: values[at, seller] for key, values in columns.items()}
        rows.append(
            pd.DataFrame(
                own | {"name": np.array(panel.names)[seller], "label": panel.label, "month": at % 12}
            )
        )
    data = pd.concat(rows, ignore_index=True)
    controls = np.hstack([pd.get_dummies(data.name), pd.get_dummies(data.month, drop_first=True)])
    each = pd.get_dummies(data.label)[[fit.panel.label for fit in history.fits]].mul(data.x, axis=0)
    each = each.loc[:, [fit.panel.variation > 0 for fit in history.fits]]

    def slopes(x):
        fit = sm.GLM(data.y, np.hstack([x, controls]).astype(float), sm.families.Poisson(), data.offset).fit()
        return fit.params.to_numpy()[: x.shape[1]]

    common = np.repeat(slopes(data[["x"]]), len(history.fits))
    # A product whose price never moved gets the common one.
    separate = common.copy()
    separate[[fit.panel.variation > 0 for fit in history.fits]] = slopes(each)
    return separate, common


def simulated(seed, spreads):
    """The root mean square errors of pooled, separate and common fits, and the intervals' coverage."""
    random, errors, covered = np.random.default_rng(seed), [], []
    for spread in spreads:
        truth = catalogue(random, 20, spread=spread)
        history = History(gp.load(truth.document))
        # From the elasticity at the mean of the units sold to that at the true share.
        scales = np.array([95 * fit.panel.per_elasticity for fit in history.fits])
        value, _, low, high = np.array([fit.elasticity for fit in history.fits]).T * scales
        errors.append([one - truth.elasticities for one in (value, *np.array(unpooled(history)) * scales)])
        covered.append((low <= truth.elasticities) & (truth.elasticities <= high))
    return *np.sqrt(np.mean(np.square(errors), axis=(0, 2))), np.mean(covered)


def test_pooling_beats_separate_fits_and_a_common_one_and_its_intervals_cover():
    pooled, separate, common, coverage = simulated(1, [0.25, 0.5, 0.75, 1] * 5)
    assert pooled < 0.6 * separate and pooled < 0.9 * common and 0.92 <= coverage <= 0.98


@pytest.fixture(scope="module")
def two_families():
    random = np.random.default_rng(2)
    starters = catalogue(random, 12, -2, spread=0.2, units=(20, 600))
    calipers = catalogue(random, 12, -3.5, spread=0.2, peak=3, stem="CA", units=(20, 600))
    document = {key: starters.document[key] + calipers.document[key] for key in starters.document}
    return document | {"periods": YEAR}, {"ST": starters, "CA": calipers}


def test_each_family_has_its_own_reaction_and_seasons(two_families):
    document, truths = two_families
    fit = gp.calibrate(gp.load(document))
    prices = {name: row.price for name, row in today_of(fit.scenario).items()}
    months = pd.DataFrame(
        [demand_at(one.model_copy(update={"periods": ()}), prices) for one in periods_of(fit.scenario)]
    )
    for (family, truth), peak in zip(truths.items(), (0, 3), strict=True):
        own = [one for one in fit.evidence if one.family == family]
        assert np.mean([one.elasticity for one in own]) == pytest.approx(truth.elasticities.mean(), rel=0.2)
        units = months.filter(regex=f"{family}.*A$").sum(axis=1)
        assert units.sum() == pytest.approx(truth.yearly_units.sum(), rel=0.03)
        assert units.argmax() in ((peak - 1) % 12, peak, peak + 1) and units.max() > 1.5 * units.min()
    assert fit.back_test[:2] == ("2026-07", "2026-12") and not says(fit.warnings, "units of")
    assert fit.back_test.miss < 0.8 * fit.back_test.last_year_miss
    assert periods_of(gp.calibrate(fit.scenario).scenario)[3].segments == periods_of(fit.scenario)[3].segments


def test_the_back_test_does_not_see_the_months_that_it_foretells():
    document = catalogue(np.random.default_rng(3), 3, units=(200, 300)).document
    doubled = [
        row | {"units": row["units"] * (1 + (row["when"] >= "2026-07"))} for row in document["observed"]
    ]
    assert gp.calibrate(gp.load(document | {"observed": doubled})).back_test.miss == pytest.approx(
        0.5, abs=0.04
    )


def test_seasons_that_the_periods_have_are_kept_and_today_is_a_usual_month():
    truth = catalogue(np.random.default_rng(4), 1, season=0.4, units=(300, 301))
    periods = [{"name": "2027-01", "set": {"segments.*.size*": 0.5}}, {"name": "2027-02"}]
    given = gp.load(truth.document | {"periods": periods})
    fit = gp.calibrate(given)
    assert fit.scenario.periods == given.periods and says(fit.warnings, "do not follow the seasons")
    assert 12 * today_of(fit.scenario)["ST-0-A"].units == pytest.approx(truth.yearly_units[0], rel=0.08)


def test_no_seasons_are_found_where_there_are_none():
    given = gp.load(catalogue(np.random.default_rng(5), 6, season=0).document | {"periods": YEAR})
    assert gp.calibrate(given).scenario.periods == given.periods


def test_a_last_month_that_is_cut_short_is_named_once(two_families):
    document, _ = two_families
    rows = [row | {"units": row["units"] // (1 + (row["when"] == "2026-12"))} for row in document["observed"]]
    (warning,) = [
        one for one in gp.calibrate(gp.load(document | {"observed": rows})).warnings if "Today" in one
    ]
    assert "'2026-12'" in warning and "only part of its span" in warning


def test_the_summary_is_one_screen_and_a_new_product_borrows(two_families, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    document, _ = two_families
    rows = [row for row in document["observed"] if row["name"] != "CA-0-A" or row["when"] == "2026-12"]
    gp.save(gp.load(document | {"observed": rows}), "s.yaml")
    printed = greenprofit("calibrate", "s.yaml", "fitted.yaml").out
    assert len(printed) < 1800 and "The same as last year" in printed and "April" in printed
    table = pd.read_csv("fitted-fit.csv", index_col="market")
    assert len(table) == 24 and set(table.evidence) == {"own", "borrowed"}
    assert table.evidence["CA-0"] == "borrowed" and table.low["CA-0"] < -3.5 < table.high["CA-0"] < -2
    assert "CA-11: -0.0" in (tmp_path / "fitted-fit.txt").read_text("utf-8")


def test_grades_share_seasons_and_a_reaction_too():
    random, seasons = np.random.default_rng(6), 1 + 0.3 * np.cos(np.arange(24) * np.pi / 6)
    grades = [{"name": f"G{at}", "product": f"ST-{at}", "item": "Core", "available": 900} for at in range(4)]
    # Only the first grade's price never moves.
    prices = 20 * np.exp(random.normal(0, 0.1, (4, 24)) * (np.arange(4) > 0)[:, None])
    units = random.poisson(300 * seasons * (prices / 20) ** 0.6)
    rows = [
        {"name": f"G{at}", "when": MONTHS[month], "price": price, "units": units[at, month]}
        for (at, month), price in np.ndenumerate(prices)
    ]
    document = catalogue(random, 4).document
    document |= {
        "offers": [offer | {"item": "Unit", "product": offer["market"]} for offer in document["offers"]],
        "grades": grades,
        "items": [{"name": "Core"}, {"name": "Unit"}],
        "operations": [{"name": "Rebuild", "inputs": {"Core": 1}, "outputs": {"Unit": 1}}],
        "observed": document["observed"] + rows,
        "periods": YEAR,
    }
    scenario = gp.calibrate(gp.load(document)).scenario
    (_, unpaid), (price, rate), _ = scenario.grades[0].response
    assert (price, 900 * rate, 1 - unpaid / rate) == pytest.approx((20, 300, 0.6), rel=0.2)
    available = [period.grades[0].available for period in periods_of(scenario)]
    assert available == pytest.approx(900 * seasons[:12], rel=0.08)
