"""KDDI Area Ethernet. Prices are in thousands of yen, by plan."""

from collections import Counter

from . import days as cal

LOW = [f"{n}m" for n in range(1, 10)]
TENS = [f"{n}m" for n in range(10, 101, 10)]
SPEEDS = {"access": [*LOW, *TENS, "1g"], "intra": TENS, "inter": [*LOW, *TENS]}
PRICES = {
    ("access", 1): "46 61 77 91 107 117 126 134 143 72 75 78 81 84 87 90 92 94 96 263",
    ("access", 2): "53 69 86 104 122 134 146 158 170 93 96 99 102 105 108 111 114 117 120 300",
    ("intra", 1): "80 85 90 95 100 104 108 112 116 120",
    ("intra", 2): "88 93 98 103 108 113 118 123 128 133",
    ("inter", 2): "72 91 97 103 109 115 121 127 133 140 160 175 190 205 220 235 250 265 280",
}


def _rank(speed):
    return SPEEDS["access"].index(speed)


def random_request(rng):
    places = rng.sample(["02", "03", "04", "05", "06", "07", "15"], rng.choice([1, 1, 2, 3]))
    lines = []
    for place in places:
        speeds = rng.choices(SPEEDS["access"], k=rng.randint(1, 3))
        kinds = [("access", speed) for speed in speeds]
        fastest = max(speeds, key=_rank)
        if fastest == "1g":
            kinds += [("intra", "100m")] * 2
            fastest = "100m"
        elif fastest in TENS:
            fastest = rng.choice(TENS[TENS.index(fastest) :])
            kinds.append(("intra", fastest))
        if len(places) > 1:
            kinds.append(("inter", rng.choice(SPEEDS["inter"][_rank(fastest) :])))
        lines += [{"kind": kind, "speed": speed, "prefecture": place} for kind, speed in kinds]
    term, *renewal = rng.choice([["1y"], ["3y"], ["6y"], ["3y", "yes"], ["3y", "yes"]])
    choices = dict(zip(("term", "renewal"), (term, *renewal), strict=False))
    return {"tariff": "kddi-area-ethernet", "choices": choices, "lines": lines} | cal.stay(rng)


def bills(request):
    book, lines = cal.Ledger(request), request["lines"]
    plan = min(2, len({line["prefecture"] for line in lines if line["kind"] == "access"}))
    billed = cal.days(book.start, book.end - cal.DAY) or [book.start]
    fees = []
    for line in lines:
        kind, speed = line["kind"], line["speed"]
        fees.append(1000 * int(PRICES[kind, plan].split()[SPEEDS[kind].index(speed)]))
        book.once(2500)
        if kind == "access":
            book.add("monthly", cal.prorated(60000 if speed == "1g" else 5000, billed))
            book.add("monthly", cal.prorated(2000, billed))
            book.once(12000 + (20000 if speed == "1g" else 8000))

    def base(span):
        by_month = Counter()
        for fee in fees:
            by_month.update(cal.prorated(fee, span))
        return by_month

    book.add("monthly", base(billed))
    years = int(request["choices"]["term"][0])
    term_end = cal.period_end(book.start, 12 * years)

    def remaining(monthly, last):
        return sum(cal.prorated(monthly, cal.days(billed[-1] + cal.DAY, last)).values())

    first_year = remaining(sum(fees), cal.period_end(book.start, 12))
    if years == 1:
        book.on_leaving(first_year)
        return book.bills()
    percent = {3: 7, 6: 11}[years]

    def discounts_until(last):
        in_term = base([day for day in billed if day <= last])
        return {month: -(yen * percent // 100) for month, yen in in_term.items()}

    earned = 0
    while request["choices"].get("renewal") == "yes" and billed[-1] > term_end:
        earned = sum(discounts_until(term_end).values())
        term_end = cal.period_end(term_end + cal.DAY, 12 * years)
    discounts = discounts_until(term_end)
    book.add("discount", discounts)
    if forgone := remaining(sum(fees) - sum(fees) * percent // 100, term_end):
        book.on_leaving(max(forgone * 35 // 100, first_year + earned - sum(discounts.values())))
    return book.bills()
