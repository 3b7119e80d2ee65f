"""Price revisions as the store keeps them."""

from datetime import date
from decimal import Decimal

from sqlalchemy.orm import Session

from webquote.catalog.revisions import Revision
from webquote.store import publications
from webquote.store.publications import Body


def body_of(revision: Revision) -> Body:
    return revision._asdict() | {
        "amount": str(revision.amount),
        "effective": revision.effective.isoformat(),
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
    """By id. On one date, a revision for everyone comes before one for new applications."""
    revisions = [
        (entry.id, revision_from(entry.published))
        for entry in publications.entries(session, "revision")
        if entry.published
    ]
    return dict(sorted(revisions, key=lambda pair: (pair[1].effective, pair[1].applies_to)))
