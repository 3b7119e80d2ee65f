"""Issued quotes, their snapshots, and each shop's serial for the day."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_REFUSE_UPDATES = {
    "sqlite": [
        """CREATE TRIGGER quote_snapshots_are_final BEFORE UPDATE ON quote_snapshots
        BEGIN SELECT RAISE(ABORT, 'an issued quote cannot be changed'); END"""
    ],
    "postgresql": [
        """CREATE OR REPLACE FUNCTION refuse_to_change_a_quote() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN RAISE integrity_constraint_violation
        USING MESSAGE = 'an issued quote cannot be changed'; END $$""",
        """CREATE TRIGGER quote_snapshots_are_final BEFORE UPDATE ON quote_snapshots
        FOR EACH ROW EXECUTE FUNCTION refuse_to_change_a_quote()""",
    ],
}


def upgrade() -> None:
    op.create_table(
        "quotes",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("number", sa.Text, nullable=False, unique=True),
        sa.Column("token", sa.Text, nullable=False, unique=True),
        sa.Column("submission", sa.Text, nullable=False),
        sa.Column("shop_id", sa.Integer, sa.ForeignKey("shops.id"), nullable=False),
        sa.Column("user_id", sa.Integer, sa.ForeignKey("users.id"), nullable=False),
        sa.Column("predecessor_id", sa.Integer, sa.ForeignKey("quotes.id"), index=True),
        sa.Column("issued_on", sa.Date, nullable=False),
        sa.Column("expires_on", sa.Date, nullable=False),
        sa.Column("staff_name", sa.Text, nullable=False),
        sa.Column("plan_name", sa.Text, nullable=False),
        sa.Column("months", sa.Integer, nullable=False),
        sa.Column("tax", sa.BigInteger, nullable=False),
        sa.Column("total", sa.BigInteger, nullable=False),
        sa.Column("unpriced", sa.Text, nullable=False),
        sa.Column("addressee", sa.Text, nullable=False),
        sa.Column("name_key", sa.Text, nullable=False),
        sa.Column("note", sa.Text, nullable=False),
        sa.Column("erased_at", sa.DateTime(timezone=True)),
        sa.UniqueConstraint("shop_id", "submission"),
    )
    op.create_index(
        "ix_quotes_search", "quotes", ["shop_id", "issued_on", "id", "number", "name_key"]
    )
    op.create_table(
        "quote_snapshots",
        sa.Column("quote_id", sa.Integer, sa.ForeignKey("quotes.id"), primary_key=True),
        sa.Column("body", sa.JSON, nullable=False),
    )
    op.create_table(
        "quote_serials",
        sa.Column("shop_id", sa.Integer, sa.ForeignKey("shops.id"), primary_key=True),
        sa.Column("day", sa.Date, primary_key=True),
        sa.Column("serial", sa.Integer, nullable=False),
    )
    for statement in _REFUSE_UPDATES[op.get_bind().dialect.name]:
        op.execute(statement)
