"""The inputs in which two studies differ."""

from dataclasses import dataclass
from typing import Any
from zlib import crc32

from pydantic import BaseModel

from engine.study.booklet import describe_regulation
from engine.study.fields import Parameter
from engine.study.fishery import Fishery, JointDraws
from engine.study.paths import Place, children, root
from engine.study.rules import Regulation
from engine.study.schema import Study
from engine.study.units import Shown, Units, shown

ABSENT = "none"


@dataclass(frozen=True)
class Difference:
    path: str
    label: str
    before: str
    after: str


def differences(before: Study, after: Study, units: Units | None = None) -> list[Difference]:
    """With `units`, values read as they do in a form; without, as they are stored."""
    return _compare(
        root(_uncoloured(before)), root(_uncoloured(after)), (before.fishery, after.fishery), units
    )


def describe_parameter(parameter: Parameter, unit: str = "", units: Units | None = None) -> str:
    """ "0.832 (beta, sd 0.02)"."""

    def side(word: str, value: float) -> str:
        of_the_logarithm = (word, parameter.distribution) == ("sd", "lognormal")
        return f"{word} {_amount(value, unit, units) if units and not of_the_logarithm else f'{value:.6g}'}"

    spread = [side(word, value) for word in ("sd", "lower", "upper") if (value := getattr(parameter, word))]
    shape = f" ({', '.join([parameter.distribution, *spread])})" if parameter.distribution != "fixed" else ""
    return _amount(parameter.value, unit, units) + shape


def _amount(value: float, unit: str, units: Units | None) -> str:
    display = shown(unit, units) if units else Shown("" if unit == "share" else unit)
    digits = 6 if display.factor in (1, 100) else 4  # A converted value has no exact digits to keep.
    text = f"{float(f'{value * display.factor:.{digits}g}'):.6g}"
    return f"{text}%" if display.unit == "%" else f"{text} {display.unit}".rstrip()


def _uncoloured(study: Study) -> Study:
    """A colour is no input."""
    plain = [one.model_copy(update={"colour": None}) for one in study.regulations]
    return study.model_copy(update={"regulations": plain})


def _compare(
    before: Place | None, after: Place | None, fisheries: tuple[Fishery, Fishery], units: Units | None
) -> list[Difference]:
    place = after or before
    if place is None or (before and before.value) == (after and after.value):
        return []
    old, new = _in_words(before, fisheries[0], units), _in_words(after, fisheries[1], units)
    whole = [Difference(place.path, place.label, old, new)]
    if before is None or after is None or (old != new and place.path and not _is_container(place.value)):
        return whole
    # Equal words can hide a change, such as a source or the effect of a gear rule.
    first, second = children(before), children(after)
    inner = [
        difference
        for word in first | second
        for difference in _compare(first.get(word), second.get(word), fisheries, units)
    ]
    if not inner and units:  # Rounding has hidden the change.
        return _compare(before, after, fisheries, None)
    return inner or whole


def _is_container(value: Any) -> bool:
    if isinstance(value, list):
        return any(isinstance(item, BaseModel) for item in value)
    return isinstance(value, BaseModel | dict) and not isinstance(value, Parameter | Regulation | JointDraws)


def _in_words(place: Place | None, fishery: Fishery, units: Units | None) -> str:
    if place is None or place.value in (None, "", [], {}):
        return ABSENT
    value = place.value
    if isinstance(value, Parameter):
        return describe_parameter(value, place.unit, units)
    if isinstance(value, Regulation):
        return describe_regulation(value, fishery, units or "metric")
    if isinstance(value, JointDraws):
        checksum = crc32(repr(value.rows).encode())
        return f"{len(value.rows)} draws of {len(value.paths)} values, set {checksum:08x}"
    if isinstance(value, list):
        return ", ".join(_in_words(item, fishery, units) for item in children(place).values())
    if isinstance(value, BaseModel):
        return str(getattr(value, "name", "set"))
    if units and place.unit and isinstance(value, int | float):
        return _amount(value, place.unit, units)
    return f"{value:.12g}" if isinstance(value, float) else str(value)
