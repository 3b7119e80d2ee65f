"""The site's name, colour, links and logo, and how it lists each carrier."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "site_details",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("accent", sa.Text, nullable=False),
        sa.Column("contact_url", sa.Text, nullable=False),
        sa.Column("shops_url", sa.Text, nullable=False),
    )
    op.create_table(
        "site_logos",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.Column("format", sa.Text, nullable=False),
        sa.Column("width", sa.Integer, nullable=False),
        sa.Column("height", sa.Integer, nullable=False),
    )
    op.create_table(
        "site_listings",
        sa.Column("tariff_id", sa.Text, primary_key=True),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("apply_url", sa.Text, nullable=False),
    )
