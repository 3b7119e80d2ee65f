"""Requests with which to try a campaign out."""

from datetime import date

from webquote.campaigns.model import Campaign, WorksOffset
from webquote.catalog.request import QuoteRequest
from webquote.catalog.tariff import Plan, Tariff

_IN_INSTALMENTS = {"works-payment": "instalments"}


def qualifying_request(
    campaign: Campaign, tariff: Tariff, plan: Plan, *, applied: date, start: date, months: int
) -> QuoteRequest:
    """For `plan`, by a customer who meets the campaign's other conditions. It may be refused."""
    ours = tariff.id == campaign.tariff
    options = {o.id: 1 for o in tariff.options if o.need == plan.service == "phone"}
    choices = {c.id: c.ask_default for c in tariff.settings if c.ask_default}
    if any(isinstance(benefit, WorksOffset) for benefit in campaign.benefits) and ours:
        choices |= {name: v for name, v in _IN_INSTALMENTS.items() if name in tariff.choice}
    if ours:
        options |= dict.fromkeys(_options_needed(campaign, tariff), 1)
        for setting in tariff.settings:
            allowed = campaign.choices.get(setting.id)
            if allowed and choices.get(setting.id, setting.default) not in allowed:
                choices[setting.id] = allowed[0]
    city = campaign.cities[0] if campaign.cities else None
    return QuoteRequest(
        tariff=tariff.id,
        choices=choices | plan.choices,
        options=options,
        start=start,
        applied=applied,
        months=months,
        prefecture=city[:2] if city else next(iter(campaign.prefectures), None),
        city=city,
        channel=campaign.channels[0],
        declared=frozenset(campaign.declared),
    )


def _options_needed(campaign: Campaign, tariff: Tariff) -> list[str]:
    """Those that it requires, and those that they do."""
    needed = [name for name in campaign.options if name in tariff.option]
    for name in needed:
        option = tariff.option[name]
        needed += [n for n in (*option.requires, option.at_most) if n and n not in needed]
    return needed
