"""Results worked out while the caller waits, and never stored. None of them goes through the queue."""

from threading import BoundedSemaphore

from app.services.context import Context, Permission
from engine import decision
from engine.decision import Results
from engine.errors import InputError
from engine.study import Study, check_size
from engine.study.size import cell_updates, cells_per_replicate

REPLICATES = 200
MOST_REPLICATES = 1000
MOST_CELL_UPDATES = 5 * 10**8  # Bounds the wait.
MOST_CELLS_HELD = 10**7  # Bounds the memory, since a preview is not cut into chunks.

_turns = BoundedSemaphore(4)


def preview(ctx: Context, study: Study, replicates: int = REPLICATES) -> Results:
    """The first replicates of the study's full run. A large study gets fewer: see `Results.replicates`."""
    ctx.require(Permission.VIEW)
    check_size(study, replicates)
    affordable = min(
        MOST_REPLICATES,
        MOST_CELL_UPDATES // cell_updates(study, 1),
        MOST_CELLS_HELD // (cells_per_replicate(study.fishery) * len(study.hypotheses)),
    )
    if affordable < 1:
        raise InputError("The study is too large to preview.", "Start a full run instead.")
    with _turns:
        return decision.preview(study, min(replicates, affordable))
