"""How large a run is, and the limits past which it is refused before it starts."""

from engine.errors import InputError
from engine.study.fishery import Fishery
from engine.study.metrics import METRICS
from engine.study.schema import MOST_REPLICATES, Study

MOST_CELLS_A_REPLICATE = 100_000  # Over all hypotheses.
MOST_CELL_UPDATES = 2 * 10**11  # Some twenty minutes of one core.
MOST_SERIES_POINTS = 600_000


def cells_per_replicate(fishery: Fishery) -> int:
    ages = max(population.last_age - population.first_age + 1 for population in fishery.populations)
    return len(fishery.populations) * len(fishery.areas) * ages * fishery.growth_groups


def cell_updates(study: Study, replicates: int) -> int:
    """Replicates x areas x classes x simulated years, with the burn-in shared among regulations."""
    past = study.projection.burn_in_years + (len(study.fishery.history.years) if study.fishery.history else 0)
    years = len(study.hypotheses) * (past + len(study.regulations) * study.projection.years)
    return replicates * cells_per_replicate(study.fishery) * years


def check_size(study: Study, replicates: int | None = None, full_cross: bool = False) -> None:
    fishery = study.fishery
    replicates = study.projection.replicates if replicates is None else replicates
    if not 1 <= replicates <= MOST_REPLICATES:
        raise InputError(
            f"{replicates} replicates cannot be run.", f"Use 1 to {MOST_REPLICATES:,}.", "replicates"
        )
    if (cells := cells_per_replicate(fishery) * len(study.hypotheses)) > MOST_CELLS_A_REPLICATE:
        raise InputError(
            f"The study is too large: populations x areas x ages x growth groups x hypotheses is {cells:,}, "
            f"and the limit is {MOST_CELLS_A_REPLICATE:,}.",
            "Use fewer growth groups or areas, or a plus group in place of old ages.",
            "fishery",
        )
    populations, areas = len(fishery.populations), len(fishery.areas)
    scopes = 1 + populations + areas + len(fishery.anglers.types) + full_cross * populations * areas
    points = (
        len(study.regulations) * len(study.hypotheses) * len(METRICS) * scopes * (study.projection.years + 1)
    )
    if points > MOST_SERIES_POINTS:
        raise InputError(
            f"The study is too large: its results would hold {points:,} yearly values, "
            f"and the limit is {MOST_SERIES_POINTS:,}.",
            "Project fewer years, or compare fewer regulations or hypotheses at once.",
            "projection.years",
        )
    if (updates := cell_updates(study, replicates)) > MOST_CELL_UPDATES:
        raise InputError(
            f"The study is too large to run with {replicates:,} replicates.",
            f"Use at most {replicates * MOST_CELL_UPDATES // updates:,}, or fewer years or regulations.",
            "projection.replicates",
        )
