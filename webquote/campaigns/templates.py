"""Past campaigns from the terms, to copy from. They are never published themselves.

Where they simplify the terms:

- Moving house, changing plan, and giving a discount up for another reduction are left out.
- The 2013 discounts stop after the month of notice. We take that as the month of cancelling.
- 2015 §2 begins the month after the documents are checked. We assume that is the start month.
- 2015 §4's earlier contract is a `note`: a copy shows it, and applies without asking.
- 2011 §2 also covered タイプⅡ カテゴリーⅡ on any plan. That takes a second campaign, or `plans`.
"""

from functools import cache
from pathlib import Path

from pydantic import TypeAdapter

from webquote.campaigns.model import Campaign


@cache
def shipped_templates() -> dict[str, Campaign]:
    data = Path(__file__).with_suffix(".json").read_bytes()
    return {campaign.id: campaign for campaign in TypeAdapter(list[Campaign]).validate_json(data)}
