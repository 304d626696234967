"""A linear programme, solved by HiGHS."""

from collections.abc import Iterable
from math import inf

import highspy

Terms = list[tuple[int, float]]
"""Columns with their coefficients."""

LARGEST_COST = 1e3
"""The objective is scaled to this, so that the unit of cost cannot matter."""
TIE_BREAK = 1e-5
"""The scaled cost of a column that should be 0 unless it is of use. It is left out of the result."""
ZERO = 1e-6

highs = highspy.Highs()  # type: ignore[no-untyped-call]
highs.setOptionValue("output_flag", False)
highs.setOptionValue("threads", 1)
highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
highs.setOptionValue("mip_rel_gap", 0.0)


class Programme:
    def __init__(self) -> None:
        self.bounds: list[tuple[float, float]] = []
        self.costs: list[float] = []
        self.constant = 0.0
        self.rows: list[tuple[dict[int, float], float, float]] = []
        self.sparing: set[int] = set()
        self.binary: set[int] = set()
        self.exclusive: list[tuple[int, int]] = []
        """Pairs of bounded columns of which one must be 0."""

    def column(self, low: float = -inf, high: float = inf, cost: float = 0, *, sparing: bool = False) -> int:
        if sparing:
            self.sparing.add(len(self.costs))
        self.bounds.append((low, high))
        self.costs.append(cost)
        return len(self.costs) - 1

    def fixed(self, value: float) -> int:
        return self.column(value, value)

    def switch(self) -> int:
        """A column that is 0 or 1."""
        self.binary.add(len(self.costs))
        return self.column(0, 1)

    def by_sign(self, terms: Terms) -> tuple[int, int]:
        """Columns for the positive and the negative part of a sum of bounded columns."""
        ranges = [sorted(weight * end for end in self.bounds[column]) for column, weight in terms]
        low, high = sum(low for low, _ in ranges), sum(high for _, high in ranges)
        above, below = (self.column(0, max(most, 0), sparing=True) for most in (high, -low))
        self.row([*terms, (above, -1), (below, 1)], 0, 0)
        if low < 0 < high:
            self.exclusive.append((above, below))
        return above, below

    def row(self, terms: Iterable[tuple[int, float]], low: float = -inf, high: float = inf) -> None:
        merged: dict[int, float] = {}
        for column, weight in terms:
            merged[column] = merged.get(column, 0) + weight
        self.rows.append((merged, low, high))

    def cost(self, values: list[float]) -> float:
        return self.constant + sum(cost * value for cost, value in zip(self.costs, values, strict=True))

    def solve(self) -> list[float] | None:
        """The cheapest values, if there are any. Binaries are added only if an exclusion is broken."""
        values = self._run()
        if values is None or all(min(values[a], values[b]) < ZERO for a, b in self.exclusive):
            return values
        for a, b in self.exclusive:
            is_a = self.switch()
            self.row([(a, 1), (is_a, -self.bounds[a][1])], high=0)
            self.row([(b, 1), (is_a, self.bounds[b][1])], high=self.bounds[b][1])
        return self._run()

    def _model(self) -> highspy.HighsLp:
        scale = LARGEST_COST / (max(map(abs, self.costs)) or 1)
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self.costs), len(self.rows)
        model.col_cost_ = [
            cost * scale + TIE_BREAK * (at in self.sparing) for at, cost in enumerate(self.costs)
        ]
        model.col_lower_ = [low for low, _ in self.bounds]
        model.col_upper_ = [high for _, high in self.bounds]
        model.row_lower_ = [low for _, low, _ in self.rows]
        model.row_upper_ = [high for _, _, high in self.rows]
        starts = [0]
        for terms, _, _ in self.rows:
            starts.append(starts[-1] + len(terms))
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = starts
        model.a_matrix_.index_ = [column for terms, _, _ in self.rows for column in terms]
        model.a_matrix_.value_ = [weight for terms, _, _ in self.rows for weight in terms.values()]
        if self.binary:
            kinds = [highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger]
            model.integrality_ = [kinds[at in self.binary] for at in range(len(self.costs))]
        return model

    def _run(self) -> list[float] | None:
        model = self._model()
        for presolve in ("off", "on"):
            highs.setOptionValue("presolve", presolve)
            highs.passModel(model)
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                return list(highs.getSolution().col_value)
            if status == highspy.HighsModelStatus.kInfeasible:
                return None
        raise RuntimeError(f"HiGHS could not solve the judge's programme: {status}")
