"""The building blocks of the schema. A field states its label, help, unit and limits once, for every front.

Beside pydantic's `title` and `description`, a field's `json_schema_extra` may hold `unit`, `expert` (folded
away in forms), `limits` (the range of a `Parameter`) and `names` (whose names it holds or is keyed by).
"""

from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic.fields import FieldInfo

from engine.errors import InputError

Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120, pattern=r"^[^\x00-\x1f]*$")
]
Text = Annotated[str, StringConstraints(max_length=5000, pattern=r"^[^\x00]*$")]
Share = Annotated[float, Field(ge=0, le=1)]
Status = Literal["published", "fitted", "assumed"]
Named = Literal["areas", "seasons", "populations", "species", "anglers", "regulations"]
REQUIRED: Any = ...


def setting(
    title: str,
    help: str = "",
    default: Any = REQUIRED,
    *,
    unit: str = "",
    expert: bool = False,
    names: Named | None = None,
    limits: tuple[float, float] | None = None,
    **constraints: Any,
) -> Any:
    extra: dict[str, Any] = {
        "unit": unit,
        "expert": expert,
        "names": names,
        "limits": limits and list(limits),
    }
    extra = {key: value for key, value in extra.items() if value}
    return Field(default, title=title, description=help, json_schema_extra=extra, **constraints)


def extras(field: FieldInfo) -> dict[str, Any]:
    return field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}


@cache
def _limited_fields(kind: type[BaseModel]) -> dict[str | None, dict[str, Any]]:
    return {name: extras(field) for name, field in kind.model_fields.items() if "limits" in extras(field)}


class Part(BaseModel):
    """A piece of a study. Parts never change, and take no key that they do not know."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True, coerce_numbers_to_str=True
    )

    @field_validator("*")
    @classmethod
    def _within_limits(cls, value: Any, info: ValidationInfo) -> Any:
        if value is not None and (extra := _limited_fields(cls).get(info.field_name)):
            for parameter in value.values() if isinstance(value, dict) else [value]:
                parameter.check_limits(*extra["limits"], unit=extra.get("unit", ""))
        return value


class Parameter(Part):
    """A number with its uncertainty and its source. A bare number stands for a fixed, assumed one."""

    value: float = setting("Value", "The best estimate: the median of a lognormal, else the mean.")
    distribution: Literal["fixed", "normal", "lognormal", "beta", "gamma", "uniform"] = setting(
        "Uncertainty", "Each replicate draws its own value from this distribution.", "fixed"
    )
    sd: float | None = setting(
        "Standard deviation", "For a lognormal, that of the logarithm: 0.2 is about 20%.", None, gt=0, le=1e12
    )
    lower: float | None = setting("Lowest value", "No draw falls below it.", None)
    upper: float | None = setting("Highest value", "No draw rises above it.", None)
    shared: Name | None = setting(
        "Moves with", "Parameters with the same word here are high or low together.", None, expert=True
    )
    status: Status = setting("Status", "Published in a study, fitted to data, or assumed.", "assumed")
    source: Text = setting("Source", "Who says so.", "")

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, data: Any) -> Any:
        if isinstance(data, bool):
            raise InputError("This needs a number, not yes or no.", "Enter a number.")
        return data if isinstance(data, dict | Parameter) else {"value": data}

    @model_validator(mode="after")
    def _has_a_distribution(self) -> Self:
        kind, value, sd = self.distribution, self.value, self.sd
        if kind == "fixed" and sd is not None:
            raise InputError("A fixed value has no spread.", "Choose a distribution, or remove the sd.", "sd")
        if kind == "uniform" and (self.lower is None or self.upper is None):
            raise InputError(
                "A uniform distribution needs both ends.", "Give lower and upper.", "distribution"
            )
        if kind not in ("fixed", "uniform") and sd is None:
            raise InputError(f"A {kind} distribution needs a spread.", "Give its sd.", "sd")
        if kind in ("lognormal", "gamma") and value <= 0:
            raise InputError(f"A {kind} value must be above 0.", "Raise it, or choose normal.", "value")
        if kind == "beta" and sd is not None and sd**2 >= value * (1 - value):
            raise InputError(
                f"No beta distribution has mean {value:g} and sd {sd:g}.",
                "Keep the mean between 0 and 1, and lower the sd.",
                "sd",
            )
        if (self.lower is not None and value < self.lower) or (self.upper is not None and value > self.upper):
            raise InputError(
                f"{value:g} lies outside its own lowest and highest values.", "Widen them, or move the value."
            )
        return self

    def check_limits(self, low: float, high: float, unit: str = "") -> None:
        for number in (self.value, self.lower, self.upper):
            if number is not None and not low <= number <= high:
                hint = (
                    " A share is written as 0.05, not as 5." if unit == "share" and 1 < number <= 100 else ""
                )
                words = "" if unit in ("", "share") else f" {unit}"
                raise InputError(
                    f"{number:g} is not possible here.",
                    f"Enter a value from {low:g} to {high:g}{words}.{hint}",
                )


def needs(part: BaseModel, reason: str, *fields: str) -> None:
    """Refuses a part that lacks a field which one of its choices calls for."""
    for field in fields:
        if getattr(part, field) is None:
            title = type(part).model_fields[field].title
            raise InputError(f"{reason} needs “{title}”.", "Enter it.", field)


def only_one(part: BaseModel, *fields: str) -> None:
    """Refuses a part that gives none, or several, of some fields that say the same thing."""
    given = [field for field in fields if getattr(part, field) not in (None, [])]
    if len(given) != 1:
        titles = " or ".join(f"“{type(part).model_fields[field].title}” ({field})" for field in fields)
        cause = "The same thing is given twice." if given else "A value is missing."
        raise InputError(cause, f"Give exactly one of {titles}.", (given or fields)[-1])
