"""Whether keeping the present line until its free window costs less than leaving as planned."""

from datetime import date
from typing import NamedTuple

from webquote.engine.bills import Exit
from webquote.quoting import figures
from webquote.switching.present_contract import Present


class Wait(NamedTuple):
    """`fee` is no longer owed. `saving` is what is left of that after the further bills."""

    leaving: Exit
    fee: int
    saving: int


def waiting(present: Present, end: date) -> Wait | None:
    free_from = next((window.first for window in present.windows if window.first > end), None)
    if free_from is None or not present.knows_monthly:
        return None
    planned, later = present.leaving(end), present.leaving(free_from)
    fee = figures.exit_cost(planned).fee - figures.exit_cost(later).fee
    saving = planned.total - later.total
    return Wait(later, fee, saving) if fee > 0 and saving > 0 else None
