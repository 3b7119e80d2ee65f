"""What a price rests on, where that is not the carrier's terms."""

from datetime import date
from typing import Literal, NamedTuple

EvidenceKind = Literal["operator", "reported", "assumed", "typed"]


class Evidence(NamedTuple):
    """`seen` is when it was last seen, and `confirm` the address at which to check it.

    `source` stands where the clause would. Empty, it leaves the clause.
    """

    kind: EvidenceKind
    seen: date | None = None
    confirm: str = ""
    source: str = ""

    @property
    def is_second_hand(self) -> bool:
        return self.kind in ("reported", "assumed")


TYPED = Evidence("typed", source="入力された金額")
