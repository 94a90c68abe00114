"""The MILP of a node: whole numbers, fixed costs as switches, and each term as a choice of concave pieces."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.terms._cover import Cover, Mix
from greenprofit_moo.exact.terms._pieces import Pieces, pieces_of
from greenprofit_moo.model._types import Floats, Ints

_MOST_PIECES = 300
_LONGEST_LOT = 6
"""In periods."""


class _Table(NamedTuple):
    pieces: Pieces
    weights: Ints


class Milp:
    """The network's variables count from their values at `origin`, so that HiGHS sees small numbers in a
    market of millions too. `tolerance` is how deep a dip in a term may be spanned."""

    def __init__(
        self,
        problem: Problem,
        node: Node,
        least_saving: float,
        origin: Floats,
        tolerance: float,
        *,
        plain: bool = False,
    ) -> None:
        """If `plain`, it is for reading: in the scenario's own units, and without the whole sums."""
        self.problem, self.box, self.origin = problem, node.box, origin
        self.program = program = problem.linear_program(node.box, least_saving, origin, whole_sums=not plain)
        program.cost[: len(origin)] = problem.gain
        paid = problem.fixed_cost[node.box.lower > 0].sum()
        program.offset = float(problem.offset + math.fsum(problem.gain * origin) - paid)
        self._tables = [self._add_table(cover, tolerance) for cover in node.covers]
        self.switches = self._add_switches()
        self._add_lots()
        if not plain:
            program.cost /= problem.unit
            program.offset /= problem.unit

    def point(self, values: Floats) -> Floats:
        """Not rounded."""
        return self.origin + values[: len(self.origin)]

    def mixes(self, values: Floats) -> list[Mix]:
        return [Mix.of(pieces.points, pieces.values, values[weights]) for pieces, weights in self._tables]

    def _add_table(self, cover: Cover, tolerance: float) -> _Table:
        """The binary of a piece says "this one or a later one", so that a branch halves the choices."""
        program, term = self.program, cover.term
        least, most = map(term.quantities, self.box)
        if (least == most).all() and (value := cover.at(least).max()) > -math.inf:
            # A mix could gain a little from the solver's tolerance; one point cannot.
            pieces = Pieces(least[:, np.newaxis], np.array([value]), np.zeros(1, dtype=np.int64))
        else:
            pieces = pieces_of(cover, tolerance, _MOST_PIECES)
        points, values, piece = pieces
        offsets = points - term.quantities(self.origin)[:, np.newaxis]
        nearest = values[np.abs(offsets).sum(axis=0).argmin()] if self.origin.any() else 0.0
        program.offset += nearest
        names = [f"{term.name}_point_{number + 1}" for number in range(len(values))]
        weights = program.add_columns(names, values - nearest, 0, 1, whole=False)
        for axis, (factors, row) in enumerate(zip(term.weights, offsets, strict=True), start=1):
            program.add_row(
                f"{term.name}_quantity_{axis}", (term.variables, factors), (weights, -row), lower=0, upper=0
            )
        count = int(piece.max()) + 1
        later = program.add_columns(
            [f"{term.name}_from_{number + 1}" for number in range(1, count)], 0, 0, 1, whole=True
        )
        steps = np.arange(1, count)
        rows = sparse.coo_array(
            (
                np.concatenate([np.ones(len(piece) + count - 1), -np.ones(count - 1)]),
                (np.concatenate([piece, steps - 1, steps]), np.concatenate([weights, later, later])),
            )
        )
        total = np.arange(count) == 0
        program.add_rows([f"{term.name}_piece_{number + 1}" for number in range(count)], rows, total, total)
        return _Table(pieces, weights)

    def _add_switches(self) -> dict[int, int]:
        """An operation with no known limit gets none. The search branches on it instead."""
        problem, box, switches = self.problem, self.box, {}
        switched = (problem.fixed_cost > 0) & (box.lower == 0) & (box.upper > 0) & np.isfinite(box.upper)
        for run in np.flatnonzero(switched).tolist():
            name = problem.names[run]
            (switch,) = self.program.add_columns([f"open_{name}"], -problem.fixed_cost[run], 0, 1, whole=True)
            self.program.add_row(f"most_{name}", (run, 1), (switch, -box.upper[run]), upper=-self.origin[run])
            switches[run] = int(switch)
        return switches

    def _add_lots(self) -> None:
        """The (l, S) inequalities of lot sizing, for each stored item of an operation with a switch."""
        network = self.problem.network
        columns = self.problem.model.columns
        for name, stock in zip(columns.names["stock"], network.variables["stock"].T, strict=True):
            if name not in network.rows["flow"].names:  # other blocks have a share in it
                continue
            item = network.rows["flow"].names.index(name)
            flows = self.problem.rows[network.rows["flow"].rows[:, item]].toarray() if self.switches else None
            for runs in network.variables["run"].T:
                if flows is not None and any(run in self.switches for run in runs) and flows[:, runs].any():
                    for period in range(len(runs)):
                        self._add_lot(runs, stock, flows, period, network.opening[:, item])

    def _add_lot(self, runs: Ints, stock: Ints, flows: Floats, edge: int, opening: Floats) -> None:
        """Output beyond the most that is used up to period `edge` is stored or left over at its end.
        Likewise, input beyond the most that arrives from `edge` on was in stock at its start."""
        program, makes = self.program, flows[edge, runs[edge]] > 0
        periods = np.arange(edge, edge - _LONGEST_LOT, -1) if makes else np.arange(edge, edge + _LONGEST_LOT)
        periods = periods[(periods >= 0) & (periods < len(runs))]
        amounts = flows[periods] * (1 if makes else -1)
        others = np.maximum(-amounts, 0)
        others[:, stock] = 0
        most = np.cumsum([row[row > 0] @ self.box.upper[row > 0] for row in others])
        beyond = []
        for run, amount, limit in zip(
            runs[periods].tolist(), amounts[range(len(periods)), runs[periods]], most, strict=True
        ):
            if run in self.switches and 0 <= limit < amount * self.box.upper[run]:
                name = f"lot_{len(program.cost) + 1}"
                beyond += program.add_columns([name], 0, 0, math.inf, whole=False).tolist()
                parts = (run, amount), (self.switches[run], -limit), (beyond[-1], -1)
                program.add_row(f"{name}_size", *parts, upper=-amount * self.origin[run])
        if beyond:
            room = flows[periods].sum(axis=0) * makes
            if makes or edge:
                room[stock[edge if makes else edge - 1]] += 1
            # Each period's flow may fall short by the audit's tolerance.
            spare = room @ self.origin + opening[periods].sum() + 1e-6 * len(periods)
            used = np.flatnonzero(room)
            program.add_row(f"lot_{beyond[-1] + 1}_stock", (beyond, 1), (used, -room[used]), upper=spare)

    def absolute(self, ranges: Box) -> Box:
        return Box(self.point(ranges.lower), self.point(ranges.upper))
