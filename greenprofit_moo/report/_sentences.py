"""The answers in plain sentences. The terminal and the page both use them, so their claims agree.

"Proven" is said only of the exact method's bounds; what sampled plans show is "at least" or "found".
"""

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._wording import counted, gap_percent, percent
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.results._names import PLAN_FILES
from greenprofit_moo.results._results import Results


def verdict(answers: Answers) -> str:
    return {
        "pays": "Remanufacturing pays.",
        "never_pays": "Remanufacturing does not pay.",
        "none_found": "No plan found makes remanufacturing pay.",
        "not_at_targets": "No plan found at these saving targets beats new-only.",
        "no_plan": "No plan was found for these targets.",
    }[answers.verdict]


def outcome(plan: Plan, answers: Answers) -> str:
    """As in "earns 1,552,421 USD and saves 51,105 kg CO2e"."""
    verb = "loses" if plan.profit < 0 else "earns"
    return f"{verb} {answers.money(abs(plan.profit))} and saves {answers.impact(plan.saving)}"


def against_baseline(plan: Plan, answers: Answers) -> str:
    money, baseline = answers.money, answers.baseline.profit
    change = plan.profit - baseline
    if money(abs(change)) == money(0):
        return "Its profit is the same as new-only."
    share = f" ({percent(abs(change) / baseline)})" if 0 < baseline < 2000 * abs(change) else ""
    return f"Its profit is {money(abs(change))}{share} {'above' if change > 0 else 'below'} new-only."


def cannibalisation(new: int, reman: int, baseline: Plan) -> str:
    """From the units that a plan sells."""
    lost = baseline.units_new - new
    if not reman:
        sales = "stay at" if lost == 0 else f"go from {baseline.units_new:,} to"
        return f"Nothing is remanufactured; new sales {sales} {counted(new, 'unit')}."
    sold = counted(reman, "remanufactured unit")
    if lost <= 0:
        return f"New sales do not fall: {counted(new, 'unit')}, beside {sold}."
    return (
        f"New sales fall by {counted(lost, 'unit')} ({percent(lost / baseline.units_new)}), from "
        f"{baseline.units_new:,} to {new:,}, for {sold} sold."
    )


def green_reach(answers: Answers) -> list[str]:
    impact, greenest = answers.impact, answers.greenest
    if greenest is None:
        return []
    if answers.greenest_green is None:
        reach = "No plan found beats new-only on both profit and saving."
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


def provenance(pool: PlanPool, index: int) -> str:
    (source, row), (gap,) = pool.origins[index], pool.proven_gaps([index])
    proof = "No bound is proven for it."
    if gap is not None:
        proof = f"Proven within {gap_percent(gap)} of the best profit at this saving."
    return f"Plan {row + 1:,} of {PLAN_FILES[source]}. {proof}"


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
    if comparison.hypervolume_ratio is not None:
        facts.append(f"The front's hypervolume ratio is {comparison.hypervolume_ratio:.5f}.")
    return facts


def cautions(results: Results) -> list[str]:
    """What a reader must know before trusting the rest."""
    found = []
    if results.comparison is not None and (conflicts := results.comparison.conflicts):
        more = f" (and {len(conflicts) - 1:,} more)" if len(conflicts) > 1 else ""
        found.append(
            f"The two methods contradict each other, so do not rely on the bounds: {conflicts[0]}{more}."
        )
    if results.interrupted:
        found.append("The run was interrupted. These are the results that were finished.")
    if results.exact is not None and (late := sum(point.status == "time_limit" for point in results.exact)):
        found.append(
            f"The exact method reached its time limit at {counted(late, 'target')}, where a gap is left open."
        )
    return found
