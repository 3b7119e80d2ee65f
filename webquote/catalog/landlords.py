"""What a tariff shows on the page for building owners."""

from pydantic import Field, NonNegativeInt

from webquote.catalog.model import Id, Model


class Side(Model):
    """The choices that pick one payer's share of a contract, and what to call that payer."""

    label: str
    choices: dict[str, str]


class OwnerPlan(Model):
    """One column. `minimum_units` is the fewest units for which the terms offer it."""

    id: Id
    name: str
    choices: dict[str, str]
    minimum_units: NonNegativeInt = 0
    minimum_source: str = ""


class Scheme(Model):
    """A way to contract, whose plans are compared. `ask` names the choices put to the visitor.

    With `units`, the choice that takes the building's size, one contract covers the building.
    Without, each home has its own. An answer to a choice in `where_offered` is dropped for a plan
    that does not offer it; any other answer that a plan cannot take rules the plan out.
    """

    id: Id
    label: str
    summary: str
    choices: dict[str, str] = Field(default_factory=dict)
    units: str | None = None
    ask: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    where_offered: frozenset[str] = frozenset()
    owner: Side
    resident: Side
    plans: tuple[OwnerPlan, ...] = Field(min_length=1)
