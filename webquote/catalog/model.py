"""Base classes of the tariff format."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, PlainValidator

from webquote.catalog.conditions import ALWAYS, NEVER, Condition, Facts

Id = Annotated[str, Field(pattern=r"^[a-z0-9][a-z0-9-]*$")]
When = Annotated[Condition, PlainValidator(Condition.parse)]


class Model(BaseModel):
    """Keys are kebab-case, and an unknown key is a fault."""

    model_config = ConfigDict(
        # Only the outermost models validate, so building each inner one would just slow the start.
        defer_build=True,
        extra="forbid",
        frozen=True,
        alias_generator=lambda name: name.replace("_", "-"),
    )


class Conditional(Model):
    when: When = ALWAYS
    unless: When = NEVER

    def applies(self, facts: Facts) -> bool:
        return self.when.holds(facts) and (self.unless is NEVER or not self.unless.holds(facts))


def facts_named(value: object) -> set[str]:
    """Every fact that a condition anywhere within a model names."""
    if isinstance(value, Condition):
        return {name for match in value.matches for name, _ in match}
    if isinstance(value, Model):
        value = [getattr(value, name) for name in type(value).model_fields]
    if isinstance(value, dict):
        value = list(value.values())
    return set().union(*map(facts_named, value)) if isinstance(value, list | tuple) else set()
