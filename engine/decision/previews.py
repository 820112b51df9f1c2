"""Quick runs for live pages.

They remember the burn-in and each regulation, so an edit costs one projection.
"""

from collections.abc import Callable
from threading import Lock
from typing import Generic, TypeVar

from engine.decision.reduction import SAMPLE
from engine.decision.results import Results
from engine.decision.simulation import Branches, Chunk, Outcome, gather, plan_chunks
from engine.study import CURRENT, Study
from engine.study.size import cells_per_replicate

Kept = TypeVar("Kept")
_MOST_CELLS_KEPT = 10_000  # Cells x hypotheses a replicate. A larger burn-in is not worth its memory.


class _Recent(Generic[Kept]):
    """The last few values. Two threads that ask for a new one at once may both make it."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, Lock()
        self._values: dict[str, Kept] = {}

    def get(self, key: str, make: Callable[[], Kept]) -> Kept:
        value = self._values.get(key) or make()
        with self._lock:
            self._values.pop(key, None)
            self._values[key] = value
            while len(self._values) > self._size:
                del self._values[next(iter(self._values))]
        return value


_burn_ins: _Recent[tuple[Chunk, Branches, _Recent[Outcome]]] = _Recent(4)


def preview(study: Study, replicates: int = SAMPLE, seed: int | None = None) -> Results:
    """The results of `simulate` with this many replicates, which are the first of any longer run's."""
    seed = study.projection.seed if seed is None else seed

    def burn_in() -> tuple[Chunk, Branches, _Recent[Outcome]]:
        (chunk,) = plan_chunks(study, replicates, seed, chunk_size=replicates)
        return chunk, Branches(chunk), _Recent(24)

    # A hypothesis about a rule ties the burn-in's studies to every regulation.
    about_rules = any(path.startswith("regulations.") for one in study.hypotheses for path in one.values)
    shared = {"fishery", "hypotheses", "projection", *(["regulations"] if about_rules else [])}
    key = f"{seed} {replicates} {study.regulation(CURRENT).rules} {study.model_dump_json(include=shared)}"
    small = (
        cells_per_replicate(study.fishery) * len(study.hypotheses) * replicates <= _MOST_CELLS_KEPT * SAMPLE
    )
    chunk, branches, outcomes = _burn_ins.get(key, burn_in) if small else burn_in()

    def outcome(name: str) -> Outcome:
        rules = [(settled if about_rules else study).regulation(name) for settled in chunk.studies]
        return outcomes.get(str([one.rules for one in rules]), lambda: branches.outcome(rules))

    found = [branches.current if name == CURRENT else outcome(name) for name in study.regulation_names]
    return gather(study, chunk, [(found, branches.failing)])
