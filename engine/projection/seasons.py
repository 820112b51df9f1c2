"""The year as the projection steps through it. Seasons in which nothing else happens join the next one."""

from dataclasses import dataclass

import numpy as np

from engine.projection.arrays import Array
from engine.projection.draws import Draws
from engine.projection.life_history import LifeHistory
from engine.projection.movement import one_after_other, season_matrix
from engine.projection.spawning import Grounds
from engine.study import Fishery
from engine.study.calendar import DAYS


@dataclass(frozen=True)
class Step:
    season: str
    survival: Array
    movement: Array | None
    effort_by_day: Array  # Each day's share of the whole year's effort.
    effort_share: float
    spawning_before: Grounds
    spawning_after: Grounds
    # 1 - survival, as weights by class times a factor without that axis.
    at_risk: Array
    risk: Array


def _dying(survival: Array, classes: int) -> tuple[Array, Array]:
    if survival.shape[2] == 1:
        return np.ones((1, 1, 1, classes, 1)), 1 - survival[:, :, 0]
    return 1 - survival[:, :, None], np.ones(1)


def steps_of_the_year(fishery: Fishery, life: LifeHistory, draws: Draws) -> list[Step]:
    steps: list[Step] = []
    days, matrix = 0, None
    for season, own_days, effort in zip(
        fishery.season_names, fishery.season_days(), fishery.effort_by_day(), strict=True
    ):
        days += int(own_days.sum())
        matrix = one_after_other(matrix, season_matrix(fishery, season, life, draws))
        before, after = (Grounds(fishery, season, timing) for timing in ("before_fishing", "after_fishing"))
        if np.any(effort) or before or after or season == fishery.season_names[-1]:
            survival = life.survival_over(days / DAYS)
            steps.append(
                Step(
                    season,
                    survival,
                    matrix,
                    effort,
                    float(effort.sum()),
                    before,
                    after,
                    *_dying(survival, life.ages * life.groups),
                )
            )
            days, matrix = 0, None
    return steps
