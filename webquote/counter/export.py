"""A shop's quotes as the rows of a sheet."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from webquote.counter import outcomes
from webquote.documents.csv_writer import Cell
from webquote.store.quotes import IssuedQuote

_COLUMNS: dict[str, Callable[[IssuedQuote], Cell]] = {
    "見積番号": lambda quote: quote.number,
    "発行日": lambda quote: quote.issued_on,
    "有効期限": lambda quote: quote.expires_on,
    "宛名": lambda quote: quote.addressee,
    "プラン": lambda quote: quote.plan_name,
    "期間（か月）": lambda quote: quote.months,
    "小計（税抜）": lambda quote: quote.total - quote.tax,
    "消費税": lambda quote: quote.tax,
    "合計（税込）": lambda quote: quote.total,
    "合計に含まれない費用": lambda quote: quote.unpriced,
    "担当者": lambda quote: quote.staff_name,
    "備考": lambda quote: quote.note,
    "個人情報の消去日時": lambda quote: quote.erased_at,
    "件名": lambda quote: quote.subject,
    "結果": outcomes.in_words,
}


def export_rows(quotes: Iterable[IssuedQuote]) -> Iterator[Sequence[Cell]]:
    yield list(_COLUMNS)
    for quote in quotes:
        yield [cell_of(quote) for cell_of in _COLUMNS.values()]
