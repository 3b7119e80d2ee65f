"""Campaigns and price revisions for tests."""

from webquote.campaigns.model import Campaign
from webquote.store import campaigns, revisions
from webquote.store.publications import editing

SPRING = {
    "id": "spring-750",
    "name": "春の割引",
    "status": "published",
    "tariff": "kddi-ftth",
    "choices": {"type": ["1"]},
    "apply_from": "2027-02-01",
    "apply_to": "2027-03-31",
    "benefits": [
        {
            "kind": "monthly-discount",
            "target": "internet",
            "amount": 750,
            "from_month": 2,
            "months": 30,
        }
    ],
}


def campaign(**overrides) -> Campaign:
    return Campaign.model_validate(SPRING | overrides)


def publish(store, campaign):
    with editing(store, None) as editor:
        editor.put("campaign", campaign.id, campaigns.body_of(campaign), published=True)


def save_draft(store, campaign):
    with editing(store, None) as editor:
        editor.put("campaign", campaign.id, campaigns.body_of(campaign), published=False)


def publish_revision(store, revision, id="revision"):
    with editing(store, None) as editor:
        editor.put("revision", id, revisions.body_of(revision), published=True)
