"""Requests with which to try a campaign out."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from webquote.campaigns.model import Campaign, MonthlyBenefit, WorksOffset
from webquote.catalog.conditions import Bounds
from webquote.catalog.request import QuoteRequest
from webquote.catalog.rules import BaseRule, PricedRule
from webquote.catalog.tariff import Plan, Tariff

IN_INSTALMENTS = {"works-payment": "instalments"}


def plan_request(
    tariff: Tariff, plan: Plan, options: Iterable[str], *, applied: date, start: date, months: int
) -> QuoteRequest:
    """With one of each of `options`, and whatever the plan and they need. It may be refused."""
    needed = [o.id for o in tariff.options if o.need == plan.service]
    needed += [name for name in options if name in tariff.option]
    for name in needed:
        option = tariff.option[name]
        needed += [n for n in (*option.requires, option.at_most) if n and n not in needed]
    return QuoteRequest(
        tariff=tariff.id,
        choices={c.id: c.ask_default for c in tariff.settings if c.ask_default} | plan.choices,
        options=dict.fromkeys(needed, 1),
        start=start,
        applied=applied,
        months=months,
    )


def qualifying_request(
    campaign: Campaign, tariff: Tariff, plan: Plan, *, applied: date, start: date, months: int
) -> QuoteRequest:
    """For `plan`, by a customer who meets the campaign's other conditions. It may be refused."""
    ours = tariff.id == campaign.tariff
    options = _options_wanted(campaign, tariff) if ours else []
    request = plan_request(tariff, plan, options, applied=applied, start=start, months=months)
    choices = dict(request.choices)
    if ours:
        if any(isinstance(benefit, WorksOffset) for benefit in campaign.benefits):
            choices |= {name: v for name, v in IN_INSTALMENTS.items() if name in tariff.choice}
        for setting in tariff.settings:
            allowed = campaign.choices.get(setting.id)
            if allowed and choices.get(setting.id, setting.default) not in allowed:
                choices[setting.id] = allowed[0]
    city = campaign.cities[0] if campaign.cities else None
    return replace(
        request,
        choices=choices | plan.choices,
        prefecture=city[:2] if city else next(iter(campaign.prefectures), None),
        city=city,
        channel=campaign.channels[0],
        declared=frozenset(campaign.declared),
    )


def _options_wanted(campaign: Campaign, tariff: Tariff) -> list[str]:
    """Those that it requires, and those behind the first fee that each benefit discounts."""
    wanted = list(campaign.options)
    for benefit in campaign.benefits:
        if isinstance(benefit, MonthlyBenefit):
            rules = [rule for rule in tariff.rules if benefit.target[0] in (rule.id, rule.group)]
            wanted += charged_for(rules[0]) if rules else []
    return wanted


def charged_for(rule: BaseRule) -> list[str]:
    """The quantities, such as options, without which `rule` charges nothing."""
    counted = [
        name
        for match in rule.when.matches[:1]
        for name, allowed in match
        if isinstance(allowed, Bounds) and allowed.low
    ]
    if isinstance(rule, PricedRule):
        counted += [price.per for price in rule.prices if price.per]
    return counted
