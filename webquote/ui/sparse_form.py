"""A long form that builds only the fields that are answered."""

from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

from werkzeug.datastructures import MultiDict
from wtforms import Field, Form

from webquote.ui.fields import ChoiceField, LinkedForm


class _Blank(NamedTuple):
    """A form's fields at their defaults, and what a browser sends for each, by its query name."""

    fields: dict[str, Field]
    sent: dict[str, tuple[str, list[str]]]
    unbound: dict[str, tuple[int, Any]]
    checking: set[str]


class SparseForm(LinkedForm):
    """Iterates over its own fields: those that are answered, and those in `always_built`.

    It shares the others with every request, so they must be valid as they are, and never be changed.
    """

    always_built: ClassVar[tuple[str, ...]] = ()

    def __init__(self, query: "MultiDict[str, str]", prefix: str = "", **kwargs: Any) -> None:
        blank = _blank(type(self), prefix)
        own = {
            found[0]
            for name, values in query.lists()
            if (found := blank.sent.get(name)) and values != found[1]
        }
        own |= {*self.always_built, *(blank.checking if own else ())}
        extra = self._unbound_fields[len(blank.unbound) :]
        in_order = sorted((*blank.unbound[name], name) for name in own)
        self._unbound_fields = [*((name, unbound) for _, unbound, name in in_order), *extra]
        self._shared = blank.fields
        vars(self).update(blank.fields)
        super().__init__(query, prefix=prefix, **kwargs)

    def __getitem__(self, name: str) -> Field:
        return self._fields.get(name) or self._shared[name]

    def __contains__(self, name: str) -> bool:
        return name in self._fields or name in self._shared


@lru_cache(maxsize=16)
def _blank(kind: type[SparseForm], prefix: str) -> _Blank:
    form = kind.__new__(kind)
    Form.__init__(form, prefix=prefix)
    return _Blank(
        dict(form._fields),
        {field.name: (name, _sent(field)) for name, field in form._fields.items()},
        {name: (at, unbound) for at, (name, unbound) in enumerate(form._unbound_fields)},
        # A field's own check may fault it for what another holds.
        {name for name in form._fields if hasattr(kind, f"validate_{name}")},
    )


def _sent(field: Field) -> list[str]:
    return list(map(str, field.chosen)) if isinstance(field, ChoiceField) else [field._value()]  # type: ignore[attr-defined]
