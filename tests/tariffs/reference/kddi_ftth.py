"""KDDI FTTH and TV."""

from collections import Counter
from datetime import date
from itertools import product

from . import days as cal

PACK = {
    "caller-id": 400,
    "caller-id-request": 200,
    "call-waiting": 300,
    "call-waiting-id": 100,
    "call-forward": 500,
}
ADD_ONS = {"nuisance-reject": 700, "mail-address": 250}
HIGH_SPEED = {"5g": 500, "10g": 1280}
CHANNELS = {"tv-star": 2300, "tv-all-genre": 2480, "tv-anime": 1480}


def offered():
    """Every plan of the terms, with each choice spelt out."""
    for kind, category, plan in product("15", "12", "123"):
        speeds = ["1g", *["100m"] * (plan != "3"), *["5g", "10g"] * (category == "2")]
        course = {"course": "3"} if (kind, category) == ("1", "1") else {}
        for speed in speeds:
            yield {"type": kind, "category": category, "plan": plan, "speed": speed} | course
    for speed in ("100m", "1g"):
        yield {"type": "1", "category": "3", "speed": speed}
    for kind, plan in product("24", "12"):
        shared = {"type": kind, "plan": plan}
        yield shared | {"category": "2", "speed": "1g"}
        yield shared | {"category": "3", "course": "2", "speed": "1g"}
        for course in "12":
            block = shared | {"category": "1", "course": course}
            for wiring in ["vdsl", "lan", *["onu"] * (course == "2")]:
                yield block | {"class": "1", "wiring": wiring, "speed": "100m"}
            for speed in ("100m", "664m"):
                yield block | {"class": "2", "wiring": "gfast", "speed": speed}
    for course, wiring in product("12", ["vdsl", "onu", "lan"]):
        yield {"type": "3", "category": "1", "course": course, "speed": "100m", "wiring": wiring}
    yield {"type": "3", "category": "1", "course": "3", "speed": "1g"}
    yield {"type": "3", "category": "3", "course": "2", "speed": "1g"}
    yield {"type": "3", "category": "4", "course": "2", "speed": "10g"}


OFFERED = list(offered())


def random_request(rng):
    choices = rng.choice(OFFERED) | {"payment": rng.choice(["auto", "auto", "counter"])}
    kind, category = choices["type"], choices["category"]
    request = {"tariff": "kddi-ftth", "choices": choices}
    if kind == "3":
        small = [] if choices["course"] == "1" else [8, 29, 30, 31]
        choices["units"] = str(rng.choice([*small, 100, 299, 300, 457]))
        return request | cal.stay(rng)
    applied = rng.choice([None] * 6 + ["2018-02-28", "2018-03-01", "2022-06-30", "2022-07-01"])
    if (kind, category) != ("1", "3") and applied in (None, "2022-07-01"):
        choices["works-payment"] = rng.choice(["lump", "instalments"])
    if kind in "15" and category != "3" and rng.random() < 0.3:
        choices["removal"] = "yes"
    request["options"] = _random_options(rng, choices, phone=applied is None)
    return (
        request
        | cal.stay(rng, 2023 if applied else 2027)
        | ({"applied": applied} if applied else {})
    )


def _random_options(rng, choices, phone):
    def some(names, most=1):
        return {name: rng.randint(1, most) for name in names if rng.random() < 0.5}

    kind, category, options = choices["type"], choices["category"], {}
    if phone and rng.random() < 0.6:
        single = kind in "24" and (category == "3" or choices.get("wiring") == "onu")
        lines = 1 if single else rng.randint(1, 2)
        options |= {"phone": lines} | some([*PACK, "nuisance-reject", "phone-050"], lines)
        for name, needed in [
            ("caller-id-request", "caller-id"),
            ("call-waiting-id", "caller-id"),
            ("call-waiting-id", "call-waiting"),
        ]:
            options[name] = min(options.get(name, 0), options.get(needed, 0))
    if rng.random() < 0.4:
        options |= {"tv-stb": rng.randint(1, 2)} | some(CHANNELS)
    if kind in "12":
        options |= some(["mail-address"], 4)
        options |= {} if (kind, category) == ("1", "3") else some(["home-support"])
    return {name: count for name, count in options.items() if count}


def bills(request):
    book, choices = cal.Ledger(request), request["choices"]
    start, end = book.start, book.end
    billed = cal.days(start + cal.DAY, end)
    if start == end or cal.month_of(start + cal.DAY) == cal.month_of(end):
        billed = cal.whole(cal.month_of(end))
    if choices.get("payment") == "counter":
        book.add("monthly", dict.fromkeys(book.months, 400))
    if choices["type"] == "3":
        _owner(book, choices, billed)
    else:
        _household(book, choices, Counter(request.get("options", {})), billed)
        _works(book, choices)
        _leaving(book, choices, billed)
    return book.bills()


def _owner(book, choices, billed):
    units, course, wiring = int(choices["units"]), choices["course"], choices.get("wiring")
    per_unit = {"1": 2500, "3": 3150, "4": 4840}[choices["category"]]
    if course == "1":
        per_unit = 700 if units < 300 else 450
    # Course Ⅱ's base amounts are all those of 30 units.
    counted = max(units, 30) if course == "2" else units
    book.add("monthly", cal.prorated(per_unit * counted, billed))
    book.add("monthly", cal.prorated({"vdsl": 400, "onu": 500}.get(wiring, 0) * counted, billed))
    if course != "3":
        book.once((17000 if wiring == "vdsl" else 15000) * counted)
    months = 60 if course == "3" or choices["category"] == "4" else 24
    remaining = cal.days(billed[-1] + cal.DAY, cal.period_end(book.start, months))
    book.on_leaving(sum(cal.prorated(per_unit * counted, remaining).values()))


def _base_fee(choices, start):
    category, plan = choices["category"], choices.get("plan")
    if choices["type"] in "15":
        if plan == "3":
            first = cal.month_of(start + cal.DAY)
            return lambda month: (
                5200 if month - first < 12 else 5100 if month - first < 24 else 5000
            )
        return 6400 if plan == "1" else 5300
    if category != "1":
        return 5100 if category == "2" else 4150
    free_gfast = plan == "1" and choices["class"] == "2"
    return {"1": (3800, 4900), "2": (3500, 4600)}[choices["course"]][free_gfast]


def _household(book, choices, options, billed):
    start, end, discountable = book.start, book.end, Counter()
    fees = [
        _base_fee(choices, start),
        HIGH_SPEED.get(choices["speed"], 0),
        {"vdsl": 400, "gfast": 400, "onu": 500}.get(choices.get("wiring"), 0),
        *[500, 450][: options["phone"]],
    ]
    for fee in fees:
        book.add("monthly", cal.prorated(fee, billed))
        discountable.update(cal.prorated(fee, billed))

    one_month = cal.month_of(start) == cal.month_of(end)
    watched = cal.whole(book.first) if one_month else cal.days(start, end)
    for _ in range(options["tv-stb"]):
        book.add("monthly", cal.prorated(500, watched))
    discountable.update(cal.prorated(500 * min(1, options["tv-stb"]), watched))
    channels = sum(price * options[name] for name, price in CHANNELS.items())
    book.add("monthly", dict.fromkeys(book.months, channels))

    add_on_months = range(cal.month_of(start + cal.DAY) + 1, cal.month_of(end) + 1) or [book.last]
    for month in add_on_months:
        pack = sum(price * options[name] for name, price in PACK.items())
        others = sum(price * options[name] for name, price in ADD_ONS.items())
        book.add("monthly", {month: pack + others + 150 * options["phone-050"]})
        discountable[month] += 150 * options["phone-050"]
        if sum(bool(options[name]) for name in PACK) >= 2 and start <= cal.first_day(month):
            book.add("discount", {month: -max(0, pack - 690)})
    included = choices["type"] == "2" and choices["plan"] == "2" and choices.get("class") != "2"
    if options["home-support"] and not included:
        months = [book.first] if one_month else book.months[1:]
        book.add("monthly", dict.fromkeys(months, 400))

    if choices.get("payment", "auto") == "auto" and choices["type"] in "12":
        book.add("discount", {month: -min(100, yen) for month, yen in discountable.items()})
    for month in book.months:
        if start < cal.last_day(month) <= end:
            book.add("levy", {month: _levies(month) * (options["phone"] + options["phone-050"])})


def _levies(month):
    named = cal.first_day(month).isoformat()[:7]
    universal = 3 if "2025-07" <= named <= "2025-12" else 2
    relay = "2022-04" <= named <= "2022-09" or "2023-04" <= named <= "2024-01" or named >= "2024-04"
    return universal + relay


def _works(book, choices):
    house = choices["type"] in "15"
    # Every application here is later than the waiver of カテゴリーⅢ's works in September 2015.
    fee = 30000 if not house else 0 if choices["category"] == "3" else 37500
    book.once(3000 + (3000 if house and cal.is_day_off(book.start) else 0))
    if choices.get("works-payment") == "instalments":
        count = 35 if choices["plan"] == "3" else 23
        instalments = [fee // count + fee % count] + [fee // count] * (count - 1)
        book.spread(instalments, cal.month_of(book.start + cal.DAY) + 1)
    else:
        book.once(fee)


def _leaving(book, choices, billed):
    house, plan = choices["type"] in "15", choices.get("plan", "1")
    older = book.applied <= date(2022, 6, 30)
    if plan != "1":
        term, month = 12 * int(plan), book.last - book.first + 1
        if house:
            fees = (4055, 9500) if plan == "2" else (4300, 15000)
        else:
            fees = (2482, 9500) if choices.get("class") == "2" else (2082, 7000)
        if not (month >= term and month % term <= 2):
            book.on_leaving(fees[older])
    if house and choices["category"] != "3":
        # A contract this old can hold a high speed only by a later change, which makes it 区分2.
        if book.applied < date(2018, 3, 1) and choices["speed"] not in ("5g", "10g"):
            book.on_leaving(10000 * (choices.get("removal") == "yes"))
        elif older or choices.get("removal") == "yes":
            book.on_leaving(28800)
    if older:
        remaining = cal.days(billed[-1] + cal.DAY, cal.period_end(book.start, 6))
        base = _base_fee(choices, book.start)
        # The price steps begin after the six months.
        fee = (base(book.first) if callable(base) else base) + HIGH_SPEED.get(choices["speed"], 0)
        book.on_leaving(sum(cal.prorated(fee, remaining).values()))
        if (
            choices["speed"] in ("5g", "10g")
            and book.last < cal.month_of(book.start + cal.DAY) + 12
        ):
            book.on_leaving(2500)
