"""Seeded random requests, priced by the product and by the reference calculators."""

import os
from random import Random

import pytest

from tests.tariffs.reference import ethernet, gl_hikari, katch, kddi_ftth
from tests.tariffs.support import quoted, sums_by_kind

# Raise this for a longer search after changing the engine.
SCALE = int(os.environ.get("REFERENCE_SCALE", "1"))


@pytest.mark.parametrize(
    ("reference", "count"),
    [(kddi_ftth, 300), (katch, 80), (gl_hikari, 100), (ethernet, 30)],
    ids=["kddi-ftth", "katch", "gl-hikari", "kddi-area-ethernet"],
)
def test_every_bill_agrees_with_the_reference(reference, count):
    rng = Random(2027)
    for _ in range(count * SCALE):
        request = reference.random_request(rng)
        bills = {bill["month"]: sums_by_kind(bill) for bill in quoted(request)["bills"]}
        assert bills == reference.bills(request), request
