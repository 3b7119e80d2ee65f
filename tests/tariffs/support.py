"""What the tariff tests share."""

from collections import Counter

from tests.support.quoting import answer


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
