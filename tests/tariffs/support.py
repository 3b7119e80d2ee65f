"""What the tariff tests share."""

from collections import Counter

from tests.support.quoting import answer

STAY = {"start": "2027-04-01", "months": 1}
HOUSE = "type=1 category=2 plan=1 speed=1g"
NODE = "building=node speed=100m term=none"
WEST = "area=west building=house line=giga"


def pairs(text):
    return dict(pair.split("=") for pair in text.split())


def request_for(tariff, choices, options=""):
    quantities = {name: int(count) for name, count in pairs(options).items()}
    return {"tariff": tariff, "choices": pairs(choices), "options": quantities} | STAY


def sums_by_kind(bill):
    """A JSON bill's yen before tax by kind of line, and its `total`."""
    sums = Counter({"total": bill["total"]})
    for line in bill["lines"]:
        sums[line["kind"]] += line["amount"]
    return sums


def quoted(request, prices=None):
    quote = answer(request, prices)
    assert "errors" not in quote, (request, quote)
    return quote
