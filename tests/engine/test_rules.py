"""Each kind of rule in a contract of its own, which starts on 10 April 2027."""

from datetime import date

from webquote.engine.bills import Item, Window
from webquote.engine.exits import ExitFee, MinimumPeriod, Term, TermDiscountExit
from webquote.engine.fees import Instalments, Levy, OneOff, Part, Recurring
from webquote.engine.money import Rate
from webquote.engine.periods import Period
from webquote.engine.reductions import Cap, Discount, TermDiscount
from webquote.engine.schedule import Contract, cancel, free_windows, keep

START = date(2027, 4, 10)
LINE = frozenset(["line"])


def item(name, taxable=True):
    return Item(name, "", name, "clause", taxable)


def contract(*fees, reductions=(), exits=()):
    return Contract(START, Rate(10), fees, tuple(reductions), tuple(exits))


def monthly(amount, name="line"):
    return Recurring(item(name), (Part(Rate(amount)),), Period())


def amounts(schedule, kind):
    return [sum(line.amount for line in b.lines if line.kind == kind) for b in schedule.bills]


def leaving(contract, *day):
    return amounts(cancel(contract, date(*day)), "termination")[-1]


def test_a_price_steps_with_the_months():
    steps = Part(Rate(3000), to_month=2), Part(Rate(2000), from_month=3)
    schedule = keep(contract(Recurring(item("line"), steps, Period())), 4)
    assert amounts(schedule, "monthly") == [2100, 3000, 2000, 2000]


def test_tax_is_rounded_once_on_the_taxable_lines():
    fees = [OneOff(item(name, name != "c"), (Part(Rate(15)),)) for name in "abc"]
    first, second = keep(contract(*fees), 2).bills
    assert (first.tax, first.total, second.lines) == (3, 48, ())


def test_the_first_instalment_takes_the_remainder_and_leaving_owes_the_rest():
    spread = contract(Instalments(item("works"), item("balance"), 1000, 3))
    assert amounts(keep(spread, 5), "instalment") == [0, 334, 333, 333, 0]
    assert [leaving(spread, 2027, month, 15) for month in (4, 5, 7)] == [1000, 666, 0]


def test_after_a_fixed_opening_instalment_the_second_takes_the_remainder():
    spread = contract(Instalments(item("works"), item("balance"), 1001, 3, opening=100))
    assert amounts(keep(spread, 4), "instalment") == [0, 100, 451, 450]


def test_a_levy_needs_service_on_the_months_last_day():
    levied = contract(Levy(item("levy"), Rate(2), 3))
    assert amounts(cancel(levied, date(2027, 5, 30)), "levy") == [6, 0]
    assert amounts(cancel(levied, date(2027, 5, 31)), "levy") == [6, 6]


def test_discounts_apply_in_order_and_together_never_exceed_their_target():
    half = Discount(item("half"), LINE, percent=50)
    fixed = Discount(item("fixed"), LINE, Rate(900), order=1)
    bill = keep(contract(monthly(1000), monthly(500, "other"), reductions=[fixed, half]), 2).bills[
        1
    ]
    assert [line.amount for line in bill.lines] == [1000, 500, -500, -500]


def test_a_discount_runs_for_its_months():
    discount = Discount(item("off"), LINE, Rate(100), from_month=2, months=2)
    schedule = keep(contract(monthly(1000), reductions=[discount]), 4)
    assert amounts(schedule, "discount") == [0, -100, -100, 0]


def test_a_discount_for_whole_months_skips_both_prorated_ends():
    discount = Discount(item("off"), LINE, Rate(100), whole_months_of=Period())
    schedule = cancel(contract(monthly(1000), reductions=[discount]), date(2027, 6, 29))
    assert amounts(schedule, "discount") == [0, -100, 0]


def test_a_cap_holds_from_the_first_month_begun():
    cap = Cap(item("pack"), frozenset("ab"), Rate(690))
    schedule = keep(contract(monthly(900, "a"), monthly(300, "b"), reductions=[cap]), 2)
    assert amounts(schedule, "discount") == [0, -510]


def test_a_renewing_term_is_free_for_three_months_each_time():
    bound = contract(exits=[ExitFee(item("fee"), Rate(1000), Term(12, free_months=3))])
    exits = keep(bound, 27).exits
    assert [n for n, exit in enumerate(exits, 1) if not exit.charges] == [12, 13, 14, 24, 25, 26]
    assert free_windows(bound, date(2029, 3, 1)) == [
        Window(date(2028, 3, 1), date(2028, 5, 31)),
        Window(date(2029, 3, 1), date(2029, 5, 31)),
    ]


def test_a_single_term_may_count_from_the_first_full_month_and_free_its_last_day():
    term = Term(12, "first-full-month", free_on_last_day=True)
    bound = contract(exits=[ExitFee(item("fee"), Rate(1000), term)])
    assert (leaving(bound, 2028, 4, 29), leaving(bound, 2028, 4, 30)) == (1000, 0)
    assert free_windows(bound, date(2030, 1, 1)) == [Window(date(2028, 4, 30), None)]


def test_a_minimum_period_owes_its_remaining_days_month_by_month():
    fee = monthly(3000)
    bound = contract(fee, exits=[MinimumPeriod(item("minimum"), (fee,), 2)])
    assert leaving(bound, 2027, 4, 20) == 1000 + 3000 + 900
    assert (leaving(bound, 2027, 6, 8), leaving(bound, 2027, 6, 9)) == (100, 0)


def test_leaving_a_discounted_term_owes_a_share_of_the_rest_or_else_the_discounts():
    fee = monthly(3000)
    discount = TermDiscount(item("term"), (fee,), 10, 12)
    bound = contract(
        fee, reductions=[discount], exits=[TermDiscountExit(item("exit"), discount, 50, 1)]
    )
    assert leaving(bound, 2027, 5, 31) == (2700 * 10 + 810) // 2
    assert leaving(bound, 2028, 3, 31) == 210 + 300 * 11
