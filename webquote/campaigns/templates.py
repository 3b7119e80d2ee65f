"""Past campaigns from the terms, to copy from. They are never published themselves."""

from functools import cache
from pathlib import Path

from pydantic import TypeAdapter

from webquote.campaigns.model import Campaign


@cache
def shipped_templates() -> dict[str, Campaign]:
    data = Path(__file__).with_suffix(".json").read_bytes()
    return {campaign.id: campaign for campaign in TypeAdapter(list[Campaign]).validate_json(data)}
