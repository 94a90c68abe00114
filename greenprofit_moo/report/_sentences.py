"""The answers in plain sentences. The terminal and the page both use them, so their claims agree.

"Proven" is said only of the exact method's bounds; what sampled plans show is "at least" or "found".
"""

import math
from collections.abc import Iterator, Sequence
from typing import Protocol

from greenprofit_moo.analysis._answers import Answers, answers_of
from greenprofit_moo.analysis._breakdown import own_account
from greenprofit_moo.analysis._business import Business
from greenprofit_moo.analysis._compare import LOOSE_GAP, Comparison
from greenprofit_moo.analysis._pool import Origin, pool_of
from greenprofit_moo.analysis._unfinished import room_above
from greenprofit_moo.analysis._wording import Measure, counted, gap_percent, listed, number, percent
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._baseline import baseline_is_feasible
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.results._names import BASELINE, PERIOD_BY_PERIOD, PLAN_FILES, TODAY
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._schema import Scenario

_TRADED = {"price": "units", "buyback_price": "takeback"}
_LOOSE_PERIOD = 1e-3
_MORE_NEW = 0.01
"""The rise in new sales from which it is worth saying that their impact is not counted."""
_UNSOLVED = {
    "today": (TODAY, "Today's plan"),
    "period_by_period": (PERIOD_BY_PERIOD, "The plan of each period alone"),
    "baseline": (BASELINE, "The baseline"),
}
"""The file and the name of each plan that is from no front or sweep."""


class Objectives(Protocol):
    @property
    def profit(self) -> float: ...
    @property
    def saving(self) -> float: ...


def verdict(answers: Answers) -> str:
    business, best = answers.business, answers.best
    if business.activity is None and best is not None:
        return "Only new products are on offer."
    activity, other = business.activity or "", _other_income(answers)
    return {
        "pays": f"{activity.capitalize()} pays.",
        "never_pays": f"{activity.capitalize()} does not pay.{other}",
        "none_found": f"No plan found makes {activity} pay.{other}",
        "not_at_targets": f"No plan found at these saving targets makes {activity} pay.{other}",
        "open": f"The solve did not finish, so it is open whether {activity} pays.",
        "no_comparison": f"The best plan found includes {activity}; the commitments may require that.",
        "no_plan": "No plan was found for these targets.",
    }[answers.verdict]


def _other_income(answers: Answers) -> str:
    """What pays where the activity does not."""
    best, business = answers.best, answers.business
    if best is None or not answers.is_baseline_fair or best.profit <= answers.baseline.profit:
        return ""
    units, spares = business.from_stock(best)
    sources = {
        "spare parts": business.rebuilt and sum(best.sell.values()) > spares,
        "the opening stock": units or spares,
    }
    sold = [source for source, is_sold in sources.items() if is_sold]
    return f" Selling {listed(sold)} does." if sold else ""


def best_plan(answers: Answers) -> str:
    """What it is called, as a sentence's subject."""
    return "The best plan found" + " at these targets" * answers.pool.do_targets_cost


def prices_paid(plan: Plan, group: str, name: str) -> list[float]:
    """In each period in which the offer or grade is traded."""
    periods = plan.periods.values() or [plan]
    return [getattr(one, group)[name] for one in periods if getattr(one, _TRADED[group])[name]]


def price_span(prices: Sequence[float], price: Measure) -> str:
    """Over periods it is a range, as their mean may be a price that nobody pays."""
    return " to ".join(dict.fromkeys(map(price.bare, (min(prices), max(prices))))) if prices else ""


def at_price(plan: Plan, group: str, name: str, price: Measure) -> str:
    """As in "at 899.00 EUR"."""
    return f"at {price_span(prices_paid(plan, group, name), price)} {price.unit}"


def sales(plan: Plan, answers: Answers) -> list[str]:
    """As in "40 remanufactured at 299.00 EUR", for each offer that sells."""
    return [
        f"{units:,} {answers.business.in_sentence(name)} {at_price(plan, 'price', name, answers.price)}"
        for name, units in plan.units.items()
        if units
    ]


def outcome(plan: Plan, answers: Answers) -> str:
    """As in "earns 1,552,421 USD and saves 51,105 kg CO2e"."""
    verb = "loses" if plan.profit < 0 else "earns"
    return f"{verb} {answers.money(abs(plan.profit))} and saves {answers.impact(plan.saving)}"


def with_share(change: float, whole: float, measure: Measure) -> str:
    """As in "120 EUR (4.0%)". A share that would round to 0.0% is left out."""
    return measure(change) + (f" ({percent(change / whole)})" if 0 < whole < 2000 * change else "")


def against_baseline(plan: Plan, answers: Answers) -> str:
    money, baseline, name = answers.money, answers.baseline.profit, answers.business.baseline
    if not answers.is_baseline_fair:
        return ""
    change = plan.profit - baseline
    if money(abs(change)) == money(0):
        return f"Its profit is the same as {name}."
    side = "above" if change > 0 else "below"
    return f"Its profit is {with_share(abs(change), baseline, money)} {side} {name}."


def unfair_baseline(answers: Answers) -> str:
    """For a baseline that is no feasible plan."""
    broken = audit(PlanTable.from_plans(answers.scenario, [answers.baseline]))[0]
    return f"It is no feasible plan ({broken.rule}: {broken.detail}), so no plan is compared with it."


def earns_less(profit: float, answers: Answers) -> list[str]:
    """A warning, if the profit is below the baseline's."""
    money, short = answers.money, answers.baseline.profit - profit
    if not answers.is_baseline_fair or short <= 0 or money(short) == money(0):
        return []
    return [f"This plan earns {money(short)} less than {answers.business.baseline}."]


def own_figures(plan: Plan, answers: Answers) -> list[str]:
    """What the sales of new units swamp."""
    business, money = answers.business, answers.money
    found, (units, spares) = [], business.from_stock(plan)
    if units:
        rebuilt = business.rebuilt_units(plan) - units
        start = (
            f"The plan rebuilds {counted(rebuilt, 'unit')}, and"
            if rebuilt
            else "Nothing is rebuilt: the plan"
        )
        found.append(f"{start} sells {units:,} from the opening stock.")
    if not business.is_active_in(plan):
        return found
    own = own_account(PlanTable.from_plans(answers.scenario, [plan]))
    if others := ["new units"] * bool(business.new) + ["the opening stock"] * bool(units or spares):
        profit = own.profit.item()
        verb = "loses" if profit < 0 else "earns"
        found.append(
            f"Without the sales and costs of {listed(others)}, the plan {verb} {money(abs(profit))}."
        )
    if not math.isnan(cost := own.unit_cost.item()):
        income = ", after the income from spare parts" if sum(plan.sell.values()) > spares else ""
        found.append(f"A rebuilt unit costs {number(cost)} {money.unit}{income}.")
    return found


def cannibalisation(new: int, rebuilt: int, baseline: Plan, business: Business) -> str:
    """From the units that a plan sells. Empty without offers of both kinds, and a fair baseline."""
    if not (business.new and business.rebuilt and baseline_is_feasible(business.scenario)):
        return ""
    before = business.new_units(baseline)
    lost = before - new
    if not rebuilt:
        change = "stay at" if lost == 0 else f"go from {before:,} to"
        return f"Nothing is remanufactured; new sales {change} {counted(new, 'unit')}."
    sold = counted(rebuilt, "remanufactured unit")
    if lost <= 0:
        change = f"rise from {before:,} to" if lost else "stay at"
        return f"New sales {change} {counted(new, 'unit')}, beside {sold}."
    return (
        f"New sales fall by {counted(lost, 'unit')} ({percent(lost / before)}), from {before:,} to {new:,}, "
        f"for {sold} sold."
    )


def uncounted_production(answers: Answers) -> list[str]:
    """Saving counts a new unit only if its offer has an impact. That flatters a plan that sells more."""
    scenario = answers.scenario
    uncounted = [offer.name for offer in offers_of(scenario) if not offer.item and offer.impact is None]
    before = sum(answers.baseline.units[name] for name in uncounted)
    plans = [plan for plan in (answers.best, answers.greenest) if plan is not None]
    extra = max((sum(plan.units[name] for name in uncounted) - before for plan in plans), default=0)
    if extra > _MORE_NEW * before:
        reason = f"a plan here sells {counted(extra, 'more new unit')} than new-only"
    elif any(row.offer in uncounted for row in scenario.returns):
        reason = "selling more new units brings more cores, and so more saving"
    else:
        return []
    offers = (
        f"the offer{'s' * (len(uncounted) > 1)} {listed(uncounted)}" if len(uncounted) < 4 else "new offers"
    )
    return [f"Saving leaves out new production, though {reason}. To count it, give {offers} an impact."]


def horizon(scenario: Scenario) -> list[str]:
    count = len(scenario.periods)
    return [f"Totals are over {count:,} periods. {discounting(scenario)}".strip()] if count > 1 else []


def discounting(scenario: Scenario) -> str:
    rate = scenario.discount_rate if len(scenario.periods) > 1 else 0
    return f"Profit is discounted by {100 * rate:.12g}% a period." if rate else ""


def planning_ahead(results: Results, answers: Answers) -> list[str]:
    """What the best plan earns over one in which each period is planned alone."""
    alone, money = results.period_by_period, answers.money
    if alone is None or answers.best is None:
        return []
    profit = alone.plan.profit
    gain = answers.best.profit - profit
    if gain <= 0 or money(gain) == money(0):
        found = ["No plan found earns more than planning each period alone."]
    else:
        found = [
            f"Planning ahead earns {with_share(gain, profit, money)} more than planning each period alone, "
            f"which earns {money(profit)}."
        ]
    if alone.gap is None or alone.gap > _LOOSE_PERIOD:
        found.append("Some periods alone were not solved to the end, so planning ahead may be worth less.")
    return found


def green_reach(answers: Answers) -> list[str]:
    impact, greenest = answers.impact, answers.greenest
    if greenest is None:
        return []
    if not answers.is_baseline_fair:
        reach = f"Green profit is not defined, as {answers.business.baseline} is no feasible plan."
    elif answers.greenest_green is None:
        reach = f"No plan found beats {answers.business.baseline} on both profit and saving."
    else:
        saving, limit = impact.down(answers.greenest_green.saving), answers.green_limit
        reach = f"Green profit reaches at least {saving}"
        reach += "." if limit is None else f" (proven: at most {impact.up(limit)})."
    if greenest == answers.best:
        return [reach, "No plan found saves more than the most profitable one."]
    return [reach, f"The greenest plan found {outcome(greenest, answers)}."]


def certainty(answers: Answers) -> str:
    """How far from optimal the best plan can be."""
    money = answers.money
    if answers.best is None:
        return ""
    if answers.profit_limit is not None:
        limit, gap = money.up(answers.profit_limit), gap_percent(answers.gap_to(answers.profit_limit))
        standing = "optimal" if gap == gap_percent(0) else f"within {gap} of the optimum"
        return f"It is proven that no plan earns more than {limit}, so the best plan here is {standing}."
    if answers.profit_limit_as_green is not None:
        return (
            f"It is proven that no plan that saves as much earns more than "
            f"{money.up(answers.profit_limit_as_green)} (a gap of "
            f"{gap_percent(answers.gap_to(answers.profit_limit_as_green))}). A plan that saves less than "
            "the targets asked for may earn more."
        )
    return "The best plan here has no proven bound, so a better one may exist. The exact sweep gives bounds."


def file_of(origin: Origin) -> str:
    return PLAN_FILES.get(origin.source) or _UNSOLVED[origin.source][0]


def provenance(origin: Origin | None, gap: float | None, is_rounded: bool = False) -> str:
    """A plan without an origin was solved for prices in steps."""
    source, proof = "Solved again with such prices", "No bound is proven for it"
    if origin is not None:
        source = f"Plan {origin.row + 1:,} of {file_of(origin)}"
        if origin.source in _UNSOLVED:
            source = f"{_UNSOLVED[origin.source][1]}, from {file_of(origin)}"
        source += ", with its prices rounded" * is_rounded
    if gap is not None:
        proof = f"Proven within {gap_percent(gap)} of the best profit at this saving"
    return f"{source}. {proof}."


def cross_validation(results: Results, answers: Answers) -> list[str]:
    comparison, facts = results.comparison, []
    if comparison is None:
        return []
    if comparison.worst_gap is not None:
        worst = gap_percent(comparison.worst_gap)
        compared = counted(sum(row.gap is not None for row in comparison.rows), "target")
        facts.append(f"The heuristic's worst gap to the proven bound is {worst} over {compared}.")
    if comparison.missed:
        shown = "; ".join(answers.impact.bare(delta) for delta in comparison.missed[:5])
        more = "; ..." if len(comparison.missed) > 5 else ""
        missed = counted(len(comparison.missed), "reachable target")
        facts.append(f"It missed {missed}: {shown}{more} {answers.impact.unit}.")
    facts += _whole_front(comparison, answers)
    # A folder of an earlier version may hold a ratio for a range that was cut.
    if comparison.hypervolume_ratio is not None and answers.unfinished.cut_range is None:
        facts.append(f"The front's hypervolume ratio is {comparison.hypervolume_ratio:.5f}.")
    elif comparison.worst_front_gap is not None:
        facts.append("There is no hypervolume ratio, as the ends of the exact front are not settled.")
    return facts


def _whole_front(comparison: Comparison, answers: Answers) -> list[str]:
    if comparison.worst_front_gap is None:
        return []
    worst, loose = gap_percent(comparison.worst_front_gap), comparison.loose_stretches
    facts = [f"Over all plans of the front, the worst gap to the bound curve is {worst}."]
    if loose:
        impact = answers.impact
        shown = [f"from {impact.bare(start)} to {impact.bare(end)}" for start, end in loose[:3]]
        more = f" and on {counted(len(loose) - 3, 'more part')}" if len(loose) > 3 else ""
        facts.append(f"That curve is too loose to tell {listed(shown)} {impact.unit}{more}.")
        if comparison.worst_tight_gap is not None:
            facts.append(f"Elsewhere the worst gap is {gap_percent(comparison.worst_tight_gap)}.")
            if comparison.worst_tight_gap > LOOSE_GAP:
                facts.append("That may be the curve's too, as it is checked only at the exact targets.")
    return facts


def cautions(results: Results) -> list[str]:
    """What a reader must know before trusting the rest."""
    return [*notices(results), *unfinished(answers_of(pool_of(results)))]


def notices(results: Results) -> list[str]:
    """The cautions that hold whichever plan is chosen."""
    found = [*results.notices, *results.today_notes]
    if results.comparison is not None and (conflicts := results.comparison.conflicts):
        more = f" (and {len(conflicts) - 1:,} more)" if len(conflicts) > 1 else ""
        found.append(
            f"The two methods contradict each other, so do not rely on the bounds: {conflicts[0]}{more}."
        )
    if results.interrupted:
        found.append("The run was interrupted. These are the results that were finished.")
    return found


def unfinished(answers: Answers, plan: Objectives | None = None) -> list[str]:
    """The one warning about all that the solve left open, for a plan: by default the best."""
    if not (left := answers.unfinished):
        return []
    flags = {
        "raise --time-limit": left.ran_out,
        "lower --gap": not all(one.ran_out for one in left.targets),
    }
    mend = listed([flag for flag, helps in flags.items() if helps])
    facts = [*_open_profit(answers, plan or answers.best), *_open_range(answers)]
    return [" ".join(["The solve did not finish.", *facts, f"To settle that, {mend}."])]


def _open_profit(answers: Answers, plan: Objectives | None) -> Iterator[str]:
    pool, money, targets, own = answers.pool, answers.money, answers.unfinished.targets, 0.0
    if plan is not None and answers.best is not None and pool.proofs:
        is_best = plan.profit >= answers.best.profit
        own = room_above(pool, plan.profit, pool.lowest_target if is_best else plan.saving)
        rival, than = ("A plan", "the best one found") if is_best else ("A plan as green", "this one")
        if math.isinf(own):
            yield f"{rival} may earn much more than {than}: no bound is proven."
        elif own:
            gap = gap_percent(pool.gap(plan.profit + own, plan.profit))
            yield f"{rival} may earn up to {money.up(own)} ({gap}) more than {than}."
    rooms = [one.room for one in targets if one.room is not None]
    if max(rooms, default=0.0) > own:
        size = "no bound is proven" if math.isinf(max(rooms)) else f"the gap is up to {money.up(max(rooms))}"
        yield f"At {counted(len(rooms), 'target')} {size}."
    if missing := len(targets) - len(rooms):
        yield f"For {counted(missing, 'target')} no plan was found, though one may exist."


def _open_range(answers: Answers) -> Iterator[str]:
    if search := answers.unfinished.cut_search:
        yield (
            f"The heuristic stopped after {search[0]:,} of {search[1]:,} evaluations, so its plans can be "
            "far from the best."
        )
    elif answers.unfinished.is_polish_cut:
        yield "Time ran out while the heuristic was still improving its plans."
    if (sweep := answers.unfinished.cut_range) is not None:
        steps = sweep.settings.get("steps") or 0
        short = f", so the sweep has {counted(len(sweep), 'target')} where {steps:,} were asked for"
        yield f"The search for greener plans was cut short{short if len(sweep) < steps else ''}."
