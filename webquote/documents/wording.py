"""An order's notes and editions, as every paper words them."""

from webquote.catalog.compiler import Unpriced
from webquote.catalog.orders import Note, Order
from webquote.engine.words import Text, Words
from webquote.i18n import say

DISCLAIMER = Text(
    "契約約款にもとづく非公式の試算です。提供の可否はご住所によって異なります。約款の版より後に料金が変わっている場合があります。"
)


def editions(order: Order) -> list[str]:
    listed = [
        say("{title}（{edition}版）", title=d.title, edition=d.edition) for d in order.documents
    ]
    return [*listed, say("{day}の料金改定", day=order.revised_on)] if order.revised_on else listed


def note_text(note: Note) -> str:
    return _with_source(note.text, note.source)


def unpriced_text(entry: Unpriced) -> str:
    return _with_source(entry.item.label, entry.item.source)


def _with_source(words: Words, source: str) -> str:
    return say("{text}（{source}）", text=words, source=source) if source else say(words)
