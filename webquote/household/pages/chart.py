"""The geometry of the chart of "total paid if I leave in month m". Positions are percentages."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from webquote.engine.months import Month
from webquote.household.costs import PlanCost

MOST_LINES = 4
_LETTERS = "ABCD"
# The plot's height in the units of its paths, and the least room between two end labels.
_HEIGHT = 1000
_LABEL_GAP = 5.0
_MOST_GRID_LINES = 8


class Series(NamedTuple):
    letter: str
    cost: PlanCost
    path: str
    stay_y: float
    label_y: float
    free: list[tuple[float, float]]


class Chart(NamedTuple):
    horizon: int
    stay_x: float
    series: list[Series]
    yen_ticks: list[tuple[int, float]]
    month_ticks: list[tuple[int, float]]


def chart(costs: Sequence[PlanCost]) -> Chart:
    totals = [[leaving.total for leaving in cost.quote.schedule.exits] for cost in costs]
    horizon, stay = len(totals[0]), costs[0].household.months
    highest = max(map(max, totals))
    step = _round_step(highest)
    top = (highest // step + 1) * step

    def y_of(total: int) -> float:
        return round(100 - 100 * total / top, 1)

    def x_of(months: float) -> float:
        return round(100 * months / horizon, 1)

    label_ys = _spread([y_of(line[-1]) for line in totals])
    series = [
        Series(
            letter,
            cost,
            "M"
            + " ".join(
                [f"{m} {_HEIGHT - _HEIGHT * total // top}" for m, total in enumerate(line, 1)]
            ),
            y_of(line[stay - 1]),
            label_y,
            [(x_of(first), x_of(last - first)) for first, last in _free_spans(cost, horizon)],
        )
        for letter, cost, line, label_y in zip(_LETTERS, costs, totals, label_ys, strict=False)
    ]
    every = 12 if horizon <= 72 else 24
    return Chart(
        horizon,
        x_of(stay),
        series,
        [(total, y_of(total)) for total in range(0, top + 1, step)],
        [(months, x_of(months)) for months in range(0, horizon + 1, every)],
    )


def _round_step(highest: int) -> int:
    scale = 10_000
    while True:
        for step in (scale, 2 * scale, 5 * scale):
            if highest < step * _MOST_GRID_LINES:
                return step
        scale *= 10


def _spread(positions: list[float]) -> list[float]:
    """Moves labels down, in their order, until none overlaps another."""
    spread = list(positions)
    floor = -_LABEL_GAP
    for index in sorted(range(len(positions)), key=positions.__getitem__):
        spread[index] = floor = round(max(positions[index], floor + _LABEL_GAP), 1)
    return spread


def _free_spans(cost: PlanCost, horizon: int) -> list[tuple[float, float]]:
    """Windows on the month axis, on which month m ends at m."""
    first_month = Month.of(cost.household.start)

    def at_end_of(day: date) -> float:
        month = Month.of(day)
        return min(horizon, month - first_month + day.day / month.days)

    return [(at_end_of(w.first), at_end_of(w.last) if w.last else horizon) for w in cost.windows]
