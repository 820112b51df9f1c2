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

ABSENT = "none"


@dataclass(frozen=True)
class Difference:
    path: str
    label: str
    before: str
    after: str


def differences(before: Study, after: Study) -> list[Difference]:
    return _compare(root(before), root(after), (before.fishery, after.fishery))


def describe_parameter(parameter: Parameter, unit: str = "") -> str:
    """ "0.832 (beta, sd 0.02)"."""
    spread = [
        f"{word} {value:.6g}" for word in ("sd", "lower", "upper") if (value := getattr(parameter, word))
    ]
    shape = f" ({', '.join([parameter.distribution, *spread])})" if parameter.distribution != "fixed" else ""
    return f"{parameter.value:.6g}{f' {unit}' if unit not in ('', 'share') else ''}{shape}"


def _compare(
    before: Place | None, after: Place | None, fisheries: tuple[Fishery, Fishery]
) -> list[Difference]:
    place = after or before
    if place is None or (before and before.value) == (after and after.value):
        return []
    old, new = _in_words(before, fisheries[0]), _in_words(after, fisheries[1])
    whole = [Difference(place.path, place.label, old, new)]
    if before is None or after is None or (old != new and place.path and not _is_container(place.value)):
        return whole
    # Equal words can hide a change, such as a source or the effect of a gear rule.
    first, second = children(before), children(after)
    inner = [
        difference
        for word in first | second
        for difference in _compare(first.get(word), second.get(word), fisheries)
    ]
    return inner or whole


def _is_container(value: Any) -> bool:
    if isinstance(value, list):
        return any(isinstance(item, BaseModel) for item in value)
    return isinstance(value, BaseModel | dict) and not isinstance(value, Parameter | Regulation | JointDraws)


def _in_words(place: Place | None, fishery: Fishery) -> str:
    if place is None or place.value in (None, "", [], {}):
        return ABSENT
    value = place.value
    if isinstance(value, Parameter):
        return describe_parameter(value, place.unit)
    if isinstance(value, Regulation):
        return describe_regulation(value, fishery)
    if isinstance(value, JointDraws):
        checksum = crc32(repr(value.rows).encode())
        return f"{len(value.rows)} draws of {len(value.paths)} values, set {checksum:08x}"
    if isinstance(value, list):
        return ", ".join(_in_words(item, fishery) for item in children(place).values())
    if isinstance(value, BaseModel):
        return str(getattr(value, "name", "set"))
    return f"{value:.12g}" if isinstance(value, float) else str(value)
