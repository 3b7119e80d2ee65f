"""The shop counter."""

# Each module adds its routes to the blueprint.
from webquote.counter.pages import comparison, follow_up, issue, records
from webquote.counter.pages.common import blueprint

__all__ = ["blueprint", "comparison", "follow_up", "issue", "records"]
