"""The tornado: how far each input moves profit and the gain, for the page and as a figure."""

from pathlib import Path
from typing import NamedTuple

from greenprofit_moo.analysis.whatif._sensitivity import Sensitivity, change, width
from greenprofit_moo.report._colours import BLUE, INK, ORANGE
from greenprofit_moo.report._whatif import change_text, figures_of, money_of, shift
from greenprofit_moo.scenario._schema import Scenario

_MOST_IN_A_FIGURE, _LONGEST_NAME = 20, 32
_COLOURS = {"low": ORANGE, "high": BLUE}


class Bar(NamedTuple):
    shift: str
    share: float
    """Of the tornado's longest bar, with a sign."""
    text: str
    colour: str


class Tornado(NamedTuple):
    title: str
    bars: list[tuple[str, list[Bar]]]
    """Each input's name with its two ends, the widest first."""


def tornadoes_of(found: Sensitivity, scenario: Scenario, most: int) -> list[Tornado]:
    return [_tornado(found, scenario, figure, most) for figure in figures_of(scenario)]


def _tornado(found: Sensitivity, scenario: Scenario, figure: str, most: int) -> Tornado:
    base, money, bars = found.base, money_of(found, scenario), []
    swings = sorted(found.swings, key=lambda swing: -width(swing, base, figure))[:most]
    longest = (
        max(abs(change(end, base, figure) or 0) for one in swings for end in (one.at_low, one.at_high)) or 1
    )
    for one in swings:
        ends = ((one.low, one.at_low, _COLOURS["low"]), (one.high, one.at_high, _COLOURS["high"]))
        pair = [
            Bar(
                shift(x),
                (change(end, base, figure) or 0) / longest,
                change_text(end, base, figure, money),
                colour,
            )
            for x, end, colour in ends
        ]
        bars.append((one.name, pair))
    shown = f" (the first {most} of {len(found.swings):,} inputs)" if len(found.swings) > most else ""
    return Tornado(f"{figures_of(scenario)[figure]}: change from {money(getattr(base, figure))}{shown}", bars)


def save_tornado(found: Sensitivity, scenario: Scenario, path: Path) -> None:
    from matplotlib.figure import Figure

    from greenprofit_moo.report._style import save_figure, styled

    tornadoes = tornadoes_of(found, scenario, _MOST_IN_A_FIGURE)
    with styled():
        figure = Figure(figsize=(6.2 * len(tornadoes), 1.0 + 0.48 * len(tornadoes[0].bars)))
        for ax, tornado in zip(figure.subplots(1, len(tornadoes), squeeze=False)[0], tornadoes, strict=True):
            for row, (_, pair) in enumerate(tornado.bars):
                for place, bar in zip((row - 0.19, row + 0.19), pair, strict=True):
                    ax.barh(place, bar.share, 0.36, color=bar.colour)
                    # The label stands across the line from its bar, where there is always room.
                    side = (-0.03, "right") if bar.share > 0 else (0.03, "left")
                    ax.text(side[0], place, f"{bar.shift}:  {bar.text}", ha=side[1], va="center", size=8)
            names = [
                name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
                for name, _ in tornado.bars
            ]
            ax.set_yticks(range(len(names)), names, color=INK)
            ax.set(xlim=(-1.05, 1.05), ylim=(len(names) - 0.5, -0.5), xticks=[])
            ax.set_title(tornado.title, weight="normal", size=9)
            ax.axvline(0, color=INK, linewidth=0.8)
            ax.grid(visible=False)
            ax.tick_params(length=0)
            ax.spines[:].set_visible(False)
        figure.suptitle(f"{scenario.name}: what matters most", x=0.01, ha="left", weight="bold")
    save_figure(figure, path)
