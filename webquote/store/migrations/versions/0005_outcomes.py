"""What became of each quote and what it held; a quote's subject; what the papers say of a shop and a carrier."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_BATCH = 500
_TEXTS = {
    "quotes": ("subject", "outcome", "reason"),
    "shops": ("company", "hours", "unsold"),
    "site_listings": ("contact",),
}


def upgrade() -> None:
    for table, names in _TEXTS.items():
        for name in names:
            op.add_column(table, sa.Column(name, sa.Text, nullable=False, server_default=""))
    op.add_column("quotes", sa.Column("ordered_position", sa.Integer))
    contents = op.create_table(
        "quote_contents",
        sa.Column("quote_id", sa.Integer, sa.ForeignKey("quotes.id"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("kind", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
    )
    snapshots = sa.table("quote_snapshots", sa.column("quote_id"), sa.column("body", sa.JSON))
    batch = sa.select(snapshots).order_by(snapshots.c.quote_id).limit(_BATCH)
    connection, last = op.get_bind(), 0
    while rows := connection.execute(batch.where(snapshots.c.quote_id > last)).all():
        listed = [
            {"quote_id": quote_id, "position": 0, "kind": kind, "name": name}
            for quote_id, body in rows
            for kind, name in {
                ("plan", body["offer"]["plan_name"]),
                *(("campaign", campaign["name"]) for campaign in body["offer"]["campaigns"]),
            }
        ]
        connection.execute(contents.insert(), listed)
        last = rows[-1].quote_id
