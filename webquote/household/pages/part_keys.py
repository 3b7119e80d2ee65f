"""All that each remembered part of the comparison depends on. A part with the key None is not remembered."""

from collections.abc import Hashable

from webquote.household.costs import PlanCost
from webquote.household.pages.page import ComparisonPage
from webquote.household.ranking import Comparison


def row(page: ComparisonPage, cost: PlanCost) -> Hashable:
    """A plan's figures and conditions. Nobody else will ask for the visitor's own offer."""
    assert page.comparison is not None
    if cost.is_typed:
        return None
    return (
        cost.figures_key,
        tuple(cost.local_notes),
        cost.building_needs,
        page.comparison.is_cheapest(cost),
        page.comparison.is_about_the_same(cost),
        page.is_sold(cost),
        page.break_even(cost) if cost.unpriced else None,
    )


def footer(page: ComparisonPage, cost: PlanCost, is_pinned: bool) -> Hashable:
    if cost.is_typed:
        return None
    return (
        cost.key,
        is_pinned,
        page.setup.path,
        page.setup.plan_action,
        page.is_sold(cost),
        tuple(cost.priced.order.said("assumption")),
        tuple(cost.local_notes),
    )


def left_out(comparison: Comparison) -> Hashable:
    return tuple([group.key for group in comparison.left_out])


def add_on_prices(page: ComparisonPage) -> Hashable:
    return (
        page.setup.applied,
        tuple([add_on.id for add_on in page.extras.add_ons]),
        frozenset([cost.priced.order.option_pricing for cost in page.costs if not cost.is_typed]),
    )


def extras(page: ComparisonPage) -> Hashable:
    """The further questions, while nothing is entered in them."""
    asked = page.extras
    if asked.is_touched:
        return None
    settings = tuple([setting.choice.id for setting in asked.settings])
    return add_on_prices(page), settings, tuple([entry.id for entry in asked.declarations])
