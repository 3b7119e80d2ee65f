"""KATCH ネクスト and ネクストB."""

from collections import Counter

from . import days as cal

FEES = {
    "house": {"30m": 4600, "1g": 5781, "10g": 7341},
    "fibre": {"100m": 4000, "1g": 4700, "10g": 6700},
    "node": {"100m": 3850, "270m": 4500},
}
# The monthly fee and the most that can be ordered.
ADD_ONS = {
    "mcafee": (350, 30),
    "mail-address": (300, 29),
    "premium-support": (500, 1),
    "fixed-ip-1": (3500, 1),
    "mesh-wifi": (900, 1),
    "mesh-wifi-extra": (500, 3),
}
OFFERED = [
    {"building": building, "speed": speed, "term": term}
    for building, speeds in FEES.items()
    for speed in speeds
    for term in ("none", "2y")
]


def random_request(rng):
    choices = rng.choice(OFFERED)
    options = {n: rng.randint(1, most) for n, (_, most) in ADD_ONS.items() if rng.random() < 0.3}
    if "mesh-wifi-extra" in options:
        options["mesh-wifi"] = 1
    if choices["building"] == "node":
        options.pop("fixed-ip-1", None)
    return {"tariff": "katch", "choices": choices, "options": options} | cal.stay(rng)


def bills(request):
    book, choices, options = cal.Ledger(request), request["choices"], Counter(request["options"])
    start, end, building = book.start, book.end, choices["building"]
    fee = FEES[building][choices["speed"]]
    billed = cal.days(start + cal.DAY, end) or [start]
    book.once(800)
    book.add("monthly", cal.prorated(fee, billed))
    if options["mcafee"] and choices["speed"] in ("1g", "10g"):
        options["mcafee"] -= 1
    add_ons = sum(price * options[name] for name, (price, _) in ADD_ONS.items())
    book.add("monthly", dict.fromkeys(book.months, add_ons))
    remaining = cal.days(end + cal.DAY, cal.period_end(start, 2))
    book.on_leaving(sum(cal.prorated(fee, remaining).values()))
    if choices["term"] == "2y":
        for month, count in Counter(map(cal.month_of, billed)).items():
            if count == cal.length(month):
                book.add("discount", {month: -800 if building == "house" else -500})
        if end < cal.last_day(book.first + (start.day > 1) + 23):
            book.on_leaving(3500 if building == "fibre" else 3300, taxable=False)
    return book.bills()
