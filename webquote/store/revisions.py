"""Price revisions as the store keeps them."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from sqlalchemy.orm import Session

from webquote.catalog.revisions import Revision, Revisions, by_key
from webquote.store import publications
from webquote.store.publications import Body


def body_of(revision: Revision) -> Body:
    return {
        "key": revision.key,
        "amount": str(revision.amount),
        "effective": revision.effective.isoformat(),
        "applies_to": revision.applies_to,
        "source": revision.source,
    }


def revision_from(body: Body) -> Revision:
    amount = Decimal(body["amount"])
    return Revision(
        body["key"],
        int(amount) if amount == int(amount) else amount,
        date.fromisoformat(body["effective"]),
        body["applies_to"],
        body["source"],
    )


def published_revisions(session: Session) -> dict[str, Revision]:
    """By id."""
    entries = publications.entries(session, "revision")
    return {entry.id: revision_from(entry.published) for entry in entries if entry.published}


def arranged(revisions: Iterable[Revision]) -> Revisions:
    """On one date, a revision for new applications comes after one for everyone, and so wins."""
    return by_key(sorted(revisions, key=lambda revision: revision.applies_to == "new"))
