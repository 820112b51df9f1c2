"""Objectives, and the space of regulations in which a search looks for the best."""

from contextlib import suppress
from itertools import product
from typing import Any, Literal, Self

from pydantic import ValidationError, field_validator, model_validator

from engine.errors import InputError
from engine.study.fields import Name, Part, setting
from engine.study.metrics import MetricName
from engine.study.rules import CURRENT, AnyRule, Rule

NONE = "none"  # Among a lever's values, this clears the setting. TOML has no null.
MOST_VALUES = 200


class Objective(Part):
    """A metric and a direction, with a threshold that must hold, a weight, or both."""

    name: Name = setting("Name")
    metric: MetricName = setting("Metric")
    direction: Literal["maximize", "minimize"] = setting("Direction")
    population: Name | None = setting("Population", "Empty means all together.", None, names="populations")
    area: Name | None = setting("Area", "Empty means all together.", None, names="areas")
    angler: Name | None = setting("Angler type", "Empty means all together.", None, names="anglers")
    every_population: bool = setting(
        "For every population", "Judges by the population that fares worst.", False
    )
    threshold: float | None = setting("Threshold", "The worst value that is acceptable.", None)
    weight: float = setting(
        "Weight",
        "Its importance beside the other objectives. At 0 only the threshold counts.",
        1,
        ge=0,
        le=1e6,
    )


def movable_settings(rule: AnyRule) -> list[str]:
    """The settings that a lever may vary: all but the names of things, which say what the rule is about."""
    fixed = ("kind", "when", "name", "population")
    own = [key for key, value in rule if key not in fixed and not isinstance(value, list)]
    return own + ["when.below", "when.lifted_at"] * bool(rule.when)


def _with_settings(rule: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    rule = dict(rule)
    for key, value in settings.items():
        value = None if value == NONE else value
        if key.startswith("when.") and isinstance(rule.get("when"), dict):
            rule["when"] = rule["when"] | {key.removeprefix("when."): value}
        else:
            rule[key] = value
    return rule


class Lever(Part):
    """A rule whose settings a search may move. It tries every combination of their values."""

    name: Name = setting("Name")
    rule: Rule = setting("Rule")
    vary: dict[str, list[float | bool | str]] = setting(
        "Values to try", "For each setting of the rule. “none” clears the setting.", {}
    )
    optional: bool = setting("Also try leaving things as they are", default=True)

    @model_validator(mode="before")
    @classmethod
    def _fill_rule(cls, data: Any) -> Any:
        """A setting that varies need not be given in the rule as well."""
        with suppress(AttributeError, KeyError, TypeError):  # The fields say what is wrong.
            first = {
                key: value
                for key, values in data["vary"].items()
                for value in reversed(values)
                if value not in (NONE, None) and data["rule"].get(key) is None and "." not in key
            }
            return data | {"rule": data["rule"] | first}
        return data

    @field_validator("vary", mode="before")
    @classmethod
    def _spell_none(cls, vary: Any) -> Any:
        if not isinstance(vary, dict):
            return vary
        return {
            key: [NONE if one is None else one for one in values or [None]]
            if isinstance(values, list)
            else values
            for key, values in vary.items()
        }

    @model_validator(mode="after")
    def _values_fit_the_rule(self) -> Self:
        movable, rule = movable_settings(self.rule), self.rule.model_dump()
        for key, values in self.vary.items():
            field = f"vary.{key}"
            if key not in movable:
                raise InputError(f"This rule has no “{key}” to vary.", f"Use: {', '.join(movable)}.", field)
            if len(values) > MOST_VALUES:
                raise InputError(f"There are {len(values)} values.", f"Give at most {MOST_VALUES}.", field)
            for value in values:
                try:
                    type(self.rule).model_validate(_with_settings(rule, {key: value}))
                except ValidationError as error:
                    # A fault of the rule as a whole, such as an empty slot, may go with other values.
                    for fault in error.errors():
                        if ".".join(map(str, fault["loc"])) == key:
                            why = fault["msg"].removeprefix("Value error, ").rstrip(".")
                            shown = f"{value:g}" if isinstance(value, float) else value
                            raise InputError(f"“{shown}” cannot be tried.", f"{why}.", field) from None
        return self

    def positions(self) -> list[AnyRule | None]:
        """Each rule that the lever can make, leaving out impossible ones. None leaves things as they are."""
        kind, rule = type(self.rule), self.rule.model_dump()
        rules: list[AnyRule | None] = [None] * self.optional
        for values in product(*self.vary.values()):
            with suppress(ValidationError):
                rules.append(
                    kind.model_validate(_with_settings(rule, dict(zip(self.vary, values, strict=True))))
                )
        return rules


class SearchSpace(Part):
    """Each candidate is the base regulation with one position of every lever put into it, in order."""

    base: Name = setting("Starts from", default=CURRENT, names="regulations")
    replicates: int = setting(
        "Replicates", "Simulated futures for each candidate and hypothesis.", 200, ge=1, le=10_000
    )
    levers: list[Lever] = setting("Levers", min_length=1, max_length=20)

    @model_validator(mode="after")
    def _own_names(self) -> Self:
        if len({lever.name for lever in self.levers}) < len(self.levers):
            raise InputError("Two levers have the same name.", "Give each its own name.", "levers")
        return self
