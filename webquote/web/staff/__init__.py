"""The shop counter."""

# Each module adds its routes to the blueprint.
from webquote.web.staff import counter, issue, records
from webquote.web.staff.common import blueprint

__all__ = ["blueprint", "counter", "issue", "records"]
