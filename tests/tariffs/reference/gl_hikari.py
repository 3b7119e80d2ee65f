"""GLひかり."""

from collections import Counter

from . import days as cal

FEES = {
    "house": {
        "giga-wifi": 5500,
        "giga": 5200,
        "high-speed": 5000,
        "standard": 5000,
        "mini-light": 3800,
    },
    "mansion": {"giga-wifi": 4500, "giga": 4200, "high-speed": 4000, "standard": 4000},
}
VISITS = ("wiring", "no-wiring")
OFFERED = [
    {"area": area, "building": building, "line": line}
    for area in ("east", "west")
    for building, lines in FEES.items()
    for line in lines
    if (area, line) != ("west", "giga-wifi")
]


def random_request(rng):
    choices = rng.choice(OFFERED) | {
        "works": rng.choice(["wiring", "no-wiring", "no-visit", "transfer"]),
        "works-time": rng.choice(["day", "evening", "night"]),
    }
    if choices["works"] in VISITS and rng.random() < 0.3:
        choices["timed-works"] = "yes"
    if choices["line"] == "mini-light":
        edges = [0, 3000, 3001, 3100, 3101, 9900, 9901, 10000, 10001]
        choices["data-mb"] = str(rng.choice([*edges, rng.randrange(20000)]))
    names = [*["gateway"] * (choices["area"] == "west"), "wifi-gateway", "maintenance-24h"]
    options = {name: 1 for name in names if rng.random() < 0.4}
    return {"tariff": "gl-hikari", "choices": choices, "options": options} | cal.stay(rng)


def bills(request):
    book, choices, options = cal.Ledger(request), request["choices"], Counter(request["options"])
    house, west = choices["building"] == "house", choices["area"] == "west"
    billed = cal.days(book.start, book.end - cal.DAY) or [book.start]
    for fee in [
        FEES[choices["building"]][choices["line"]],
        (3000 if house else 2000) * options["maintenance-24h"],
        450 * options["gateway"],
        550 * options["wifi-gateway"] * west,
    ]:
        book.add("monthly", cal.prorated(fee, billed))
    used = int(choices.get("data-mb", 0))
    metered = sum(44 if step == 9900 else 24 for step in range(3000, min(used, 10000), 100))
    book.add("usage", dict.fromkeys(map(cal.month_of, billed), metered))

    wiring = 7600 + (10400 if house else 7400)
    works = {"wiring": wiring, "no-wiring": 7600, "no-visit": 2000, "transfer": 0}[choices["works"]]
    time, visit = choices["works-time"], choices["works"] in VISITS
    if choices.get("timed-works") == "yes":
        works += {"day": 11000, "evening": 18000, "night": 28000}[time]
    if works:
        by_day = 13 if visit and cal.is_year_end(book.start) else 10
        works = (works - 1000) * {"day": by_day, "evening": 13, "night": 16}[time] // 10 + 1000
    works += 3000 * (visit and cal.is_day_off(book.start))
    book.once(3000 + works)
    return book.bills()
