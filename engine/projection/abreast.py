"""Several regulations abreast: each takes its own copy of a block's replicates, along the replicate axis.

In a small fishery, NumPy's calls cost more than their arithmetic. Regulations abreast share the calls.
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from engine.projection.arrays import Array
from engine.study import Regulation
from engine.study.rules import AnyRule, Bag, EffortCap, Habitat, Quota, Removal, Stocking

Holder = TypeVar("Holder")

# Regulations abreast have the same rules of these kinds, so their processes read the first regulation's.
SHARED_RULES = (EffortCap, Quota, Removal, Stocking, Habitat)


def ranks(regulations: Sequence[Regulation], widest: int) -> Iterator[list[int]]:
    """Sorts the regulations, by position, into sets that can be projected abreast. Triggers go alone."""
    alike: dict[str, list[int]] = {}
    for at, regulation in enumerate(regulations):
        alike.setdefault(str(at) if regulation.triggers else _text(regulation, SHARED_RULES), []).append(at)
    for members in alike.values():
        members.sort(key=lambda at: _text(regulations[at], (Bag,)))  # Neighbours with one bag share its sums.
        yield from (rank.tolist() for rank in np.array_split(members, -(-len(members) // widest)))


def _text(regulation: Regulation, kinds: tuple[type[AnyRule], ...]) -> str:
    return "".join(rule.model_dump_json() for rule in regulation.rules if isinstance(rule, kinds))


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
