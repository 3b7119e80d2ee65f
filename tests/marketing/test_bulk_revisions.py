"""One revision of many rows, from the list or from a sheet, and charges that had no amount."""

import csv
import io
import re

import pytest
from openpyxl import load_workbook

from tests.support.prices import compared, lines, prompts, published, quote, ticked_rows

FIRST_YEAR = "kddi-ftth/internet/plan=3,type=1"
MONTHLY = "/marketing/revisions/choose?service=kddi-ftth&kind=monthly"
TERMS = {"effective": "2027-01-01", "applies_to": "everyone", "source": "お知らせ"}
KATCH_HOME = {"prefecture": "23", "city": "23210", "speed": "any"}


@pytest.fixture
def marketer(signed_in):
    return signed_in("marketing")


def revise(marketer, amount, rows=None, **changes):
    rows = rows or ticked_rows(marketer.get(MONTHLY))
    return marketer.post(MONTHLY, data={"row": rows, "amount": amount, **TERMS} | changes)


def fee(client, month=1, **request):
    return lines(quote(client, **{"months": 30} | request), month, "monthly")[0]["amount"]


@pytest.mark.both_databases
def test_every_monthly_fee_rises_and_falls_back_together(marketer, client):
    saved = revise(marketer, "+330")
    assert fee(client, basis="terms") == 5200
    page = published(marketer, saved)
    for basis in ("terms", "current"):
        # The rise that is reported for the same day is replaced, not added to.
        assert [fee(client, month, basis=basis) for month in (1, 12, 24)] == [5500, 5400, 5300]
    assert fee(client, basis="terms", choices={"plan": "1"}) == 6400 + 300
    assert lines(quote(client), 1, "monthly")[0]["evidence"]["kind"] == "operator"

    marketer.post(page + "withdraw", data={"version": 2})
    assert [fee(client, month, basis="terms") for month in (1, 12, 24)] == [5200, 5100, 5000]


def test_monthly_fees_are_the_base_fees_alone(marketer):
    assert {key.split("/")[1] for key in ticked_rows(marketer.get(MONTHLY))} == {"internet"}
    assert ticked_rows(marketer.get("/marketing/revisions/choose?service=kddi-ftth")) == []


def test_rows_are_picked_by_plan(marketer):
    found = marketer.get("/marketing/revisions/choose?plan=au-home-1g-3y&kind=monthly")
    assert ticked_rows(found) == [FIRST_YEAR, f"{FIRST_YEAR},from=13", f"{FIRST_YEAR},from=25"]


@pytest.mark.parametrize(
    ("word", "keys"),
    [
        ("事務手数料", {"kddi-ftth/sign-up", "katch/sign-up", "gl-hikari/sign-up"}),
        ("月額", {FIRST_YEAR, "gl-hikari/provider", "eo-hikari/internet/speed=1g"}),
        ("違約金", {"eo-hikari/two-year-term/speed=1g"}),
    ],
)
def test_everyday_words_find_prices(marketer, word, keys):
    found = marketer.get("/marketing/revisions/choose", query_string={"q": word, "ticks": "all"})
    assert keys <= set(ticked_rows(found))
    assert "katch/works" not in ticked_rows(found)


def test_the_list_marks_reported_amounts(marketer):
    page = marketer.get("/marketing/revisions/choose?kind=sign-up").text
    assert re.search('nowrap">4,950円</span><span class="reported small">参考価格', page)


@pytest.mark.parametrize("price", [1000, 5001, 6049])
def test_a_price_entered_with_tax_is_billed_exactly_and_shown_again(marketer, client, price):
    page = published(marketer, revise(marketer, str(price), ["eo-hikari/internet/speed=1g"]))
    order = {"tariff": "eo-hikari", "choices": {"speed": "1g", "works-payment": "lump"}}
    assert quote(client, months=14, **order)["bills"][13]["total"] == price
    assert f'value="{price:,}"' in marketer.get(page + "edit").text


def test_a_row_can_be_changed_or_dropped_afterwards(marketer, client):
    rows = [FIRST_YEAR, f"{FIRST_YEAR},from=13", f"{FIRST_YEAR},from=25"]
    page = revise(marketer, "-100", rows, tax="without").location
    amounts = dict(zip([f"amount:{row}" for row in rows], ["5,100", "4,000", ""], strict=True))
    edit = {"version": 1, "row": rows, "tax": "without", **amounts, **TERMS}
    published(marketer, marketer.post(page + "edit", data=edit), version=2)
    assert [fee(client, month, basis="terms") for month in (1, 12, 24)] == [5100, 4000, 5000]


@pytest.mark.parametrize(
    ("amount", "rows", "message"),
    [
        ("+330", ["katch/works"], "今の金額が不明のため"),
        ("-9,000", [FIRST_YEAR], "0から100,000,000の範囲"),
        ("+3割", [FIRST_YEAR], "整数で入力"),
        ("+330", ["gone"], "1つ以上選んでください"),
    ],
)
def test_a_fault_is_named_and_keeps_the_form(marketer, amount, rows, message):
    response = revise(marketer, amount, rows)
    assert response.status_code == 422
    assert message in response.text
    assert f'value="{amount}"' in response.text


@pytest.mark.parametrize(
    ("amount", "day", "titles"),
    [
        ("+330", "2027-01-01", []),
        ("+330", "2027-02-01", ["参考価格からの増減です"]),
        ("+110", "2026-12-25", ["この後の参考価格を置き換えます"]),
        ("5,200", "2027-01-01", ["税抜の金額ではありませんか"]),
    ],
)
def test_prompts(marketer, amount, day, titles):
    page = revise(marketer, amount, [FIRST_YEAR], effective=day).location
    assert prompts(marketer, page) == titles


def test_a_row_cannot_be_claimed_twice_for_a_day(marketer):
    published(marketer, revise(marketer, "6,000", [FIRST_YEAR]))
    second = revise(marketer, "+330").location
    assert marketer.post(second + "publish", data={"version": 1}).status_code == 409


def test_an_unpriced_charge_is_filled_in_from_its_date(marketer, client):
    def katch():
        plans = compared(client, **KATCH_HOME)
        return next(plan for plan in plans.values() if plan["tariff"] == "katch")

    before = katch()
    saved = revise(marketer, "22,000", ["katch/works"], applies_to="new")
    page = published(marketer, saved)
    assert katch() == before
    edit = {"version": 2, "amount": "22,000", "tax": "with", **TERMS, "effective": "2026-12-20"}
    published(marketer, marketer.post(page + "edit", data=edit), version=3)
    assert katch()["total"] == before["total"] + 22_000
    assert len(katch()["unpriced"]) == len(before["unpriced"]) - 1
    assert "22,000円" in client.get("/tariffs/katch?q=工事費").text


def test_an_unpriced_monthly_fee_is_billed_every_month(marketer, client):
    order = {"tariff": "gl-hikari", "choices": {"area": "east", "building": "house", "line": "mini-light", "data-mb": "0"}}  # fmt: skip
    before = quote(client, **order)
    published(marketer, revise(marketer, "1,100", ["gl-hikari/provider"]))
    after = quote(client, **order)
    rises = [b["total"] - a["total"] for a, b in zip(before["bills"], after["bills"], strict=True)]
    assert rises == [1100] * 4
    assert "プロバイダ料金" not in str(after["unpriced"])


def upload(marketer, content):
    data = {"sheet": (io.BytesIO(content), "sheet"), **TERMS}
    return marketer.post("/marketing/revisions/sheet", data=data)


def test_a_workbook_goes_out_and_comes_back_as_one_revision(marketer, client):
    book = load_workbook(io.BytesIO(marketer.get("/marketing/revisions/prices.xlsx").data))
    for row in book.active.iter_rows():
        if row[-1].value in (FIRST_YEAR, f"{FIRST_YEAR},from=13"):
            row[3].value = row[2].value + 220
    book.save(written := io.BytesIO())
    page = published(marketer, upload(marketer, written.getvalue()))
    assert [fee(client, month, basis="terms") for month in (1, 12, 24)] == [5400, 5300, 5000]
    assert "2件（下の表のとおり）" in marketer.get(page).text


def test_a_sheet_that_comes_back_untouched_changes_nothing(marketer):
    response = upload(marketer, marketer.get("/marketing/revisions/prices.csv").data)
    assert re.findall("<li>(.*?)</li>", response.text) == ["新しい金額が1つも入力されていません。"]


def sheet(*rows, header=("料金ID", "今の金額（税込）", "新しい金額（税込）"), encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize("cell", ["6050", "６，０５０円", "¥6,050", "6050.00"])
def test_an_amount_may_be_written_as_spreadsheets_do(marketer, client, cell):
    published(marketer, upload(marketer, sheet([FIRST_YEAR, 5720, cell], encoding="utf-16")))
    assert fee(client, basis="terms") == 5500


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (sheet([FIRST_YEAR, 6100, ""]), "2行目：「今の金額（税込）」が料金表と違います"),
        (sheet([FIRST_YEAR, 5720, "+330"]), "2行目：増減ではなく"),
        (sheet([FIRST_YEAR, 5720, "6.000"]), "2行目：新しい金額は整数で"),
        (sheet([FIRST_YEAR, 5720, "6", "050"]), "2行目：列がずれています"),
        (sheet(["kddi-ftth/none", 5720, 6050]), "2行目：「kddi-ftth/none」という料金ID"),
        (sheet([FIRST_YEAR, 5720, 6050], [FIRST_YEAR, 5720, 6160]), "3行目：同じ料金に"),
        (
            sheet([FIRST_YEAR, 5500], header=["料金ID", "新しい金額（税抜）"]),
            "見出しが見つかりません",
        ),
        (b"%PDF-1.7", "PDFは読み取れません"),
    ],
    ids=range(8),
)
def test_a_sheet_is_understood_exactly_or_refused(marketer, content, message):
    response = upload(marketer, content)
    assert response.status_code == 422
    assert message in response.text
    assert "料金改定はまだありません" in marketer.get("/marketing/").text
