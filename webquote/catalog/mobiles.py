"""Mobile carriers, and what each takes off its own bill for a household with certain lines."""

from pydantic import Field, NonNegativeInt, PositiveInt

from webquote.catalog.model import Id, Model
from webquote.catalog.reports import Report


class Mobile(Model):
    """A month's discount with tax, for each mobile line: on `usual` plans, and on `older` or small ones.

    The home line must be of one of `tariffs` and hold the option `needs`. `sets` are the choices that
    the discount brings it. `points` are given to the home instead, whatever the number of lines.
    """

    id: Id
    name: str
    discount: str
    tariffs: frozenset[str]
    usual: NonNegativeInt = 0
    older: NonNegativeInt = 0
    points: NonNegativeInt = 0
    needs: str | None = None
    sets: dict[str, str] = Field(default_factory=dict)
    most_lines: PositiveInt = 1
    from_month: PositiveInt = 1
    # Plans that get nothing, and what else must be said beside the amount.
    none_on: str = ""
    conditions: tuple[str, ...] = ()
    older_assumption: str = ""
    report: Report
