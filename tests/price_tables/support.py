"""Reads parts of a served price table. `tariff` may carry a query."""

from tests.support.tables import element, text_of


def rule(client, tariff, rule_id):
    return element(client.get(f"/tariffs/{tariff}").text, f'<tbody id="{rule_id}"', "tbody")


def part(client, tariff, name):
    return text_of(element(client.get(f"/tariffs/{tariff}").text, f'id="about_{name}"', "section"))
