"""Several regulations abreast: each takes its own copy of a block's replicates, along the replicate axis.

In a small fishery, NumPy's calls cost more than their arithmetic. Regulations abreast share the calls.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from engine.projection.arrays import Array
from engine.study import Regulation
from engine.study.rules import AnyRule, Bag, Closure, Effort, Gear, Kill, Length, OpenDates, Release

Holder = TypeVar("Holder")

# Regulations abreast may differ in these alone. They share all other rules, which are read from the first.
_MAY_DIFFER = (Bag, Length, Release, Kill, Gear, Closure, OpenDates, Effort)


def rows_abreast(regulations: Sequence[Regulation], widest: int) -> Iterator[list[int]]:
    """Sorts the regulations, by position, into sets that can be projected abreast. Triggers go alone."""
    alike: dict[str, list[int]] = {}
    for at, regulation in enumerate(regulations):
        shared = _text(rule for rule in regulation.rules if not isinstance(rule, _MAY_DIFFER))
        alike.setdefault(str(at) if regulation.triggers else shared, []).append(at)
    for members in alike.values():
        # Neighbours with the same bags share the work on them.
        members.sort(key=lambda at: _text(rule for rule in regulations[at].rules if isinstance(rule, Bag)))
        yield from (row.tolist() for row in np.array_split(members, -(-len(members) // widest)))


def _text(rules: Iterable[AnyRule]) -> str:
    return "".join(rule.model_dump_json() for rule in rules)


def copied(holder: Holder, copies: int) -> Holder:
    """An array, or a dataclass or list of them, with its replicates repeated `copies` times over."""
    made: Any = holder
    if isinstance(holder, np.ndarray):
        made = holder if holder.shape[-1] == 1 else np.tile(holder, copies)
    elif isinstance(holder, list):
        made = [copied(part, copies) for part in holder]
    elif is_dataclass(holder):
        made = replace(made, **{one.name: copied(getattr(made, one.name), copies) for one in fields(made)})
    return made


def joined(arrays: Sequence[Array], replicates: int) -> Array:
    """One array from each regulation's, taking its own stretch of the `replicates` from each."""
    first = arrays[0]
    if all(array is first or np.array_equal(array, first) for array in arrays):
        return first
    whole = np.empty((*np.broadcast_shapes(*{array.shape[:-1] for array in arrays}), replicates))
    width = replicates // len(arrays)
    for at, array in enumerate(arrays):
        own = np.s_[..., at * width : (at + 1) * width]
        whole[own] = array if array.shape[-1] == 1 else array[own]
    return whole
