"""What a meeting weighs: its objectives, its options, and the scale that weights refer to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.decision.consequences import Option, values_of
from engine.decision.scoring import Scale, misses, ranks
from engine.decision.trials import known
from engine.decision.voting import shares
from engine.errors import InputError
from engine.projection.arrays import Array
from engine.study import Objective

Swing = tuple[float | None, float | None]


@dataclass(frozen=True)
class Fit:
    option: str
    rank: int
    score: int


@dataclass(frozen=True)
class Agenda:
    """`swings` holds each objective's worst and best outcome, as the participants were shown them.

    An option added later leaves them alone, so it cannot reorder the others. It may score outside 0-100.
    """

    objectives: list[Objective]
    options: list[Option]  # `current` is the first.
    swings: list[Swing]

    @classmethod
    def of(cls, objectives: Sequence[Objective], options: Sequence[Option]) -> "Agenda":
        scale = Scale.of(objectives, values_of(options), least_swing=0)  # Participants weigh what they see.
        swings = [(known(worst), known(best)) for worst, best in zip(scale.worst, scale.best, strict=True)]
        return cls(list(objectives), list(options), swings)

    @property
    def scale(self) -> Scale:
        return Scale(self.objectives, *np.array(self.swings, dtype=float).T)

    @property
    def scaled(self) -> Array:
        """[option, objective]. An objective that is not weighed is 0 throughout, so it can tip nothing."""
        names = [objective.name for objective in self.objectives]
        return self.scale.scaled(values_of(self.options)) * np.isin(names, self.weighed)

    @property
    def shortfalls(self) -> Array:
        return misses(self.objectives, values_of(self.options)).sum(1)

    @property
    def weighed(self) -> list[str]:
        """The objectives on which the options differ. A weight on any other would only dilute a ballot."""
        scale = self.scale
        differs = scale.scaled(scale.best) > scale.scaled(scale.worst)
        return [objective.name for objective, kept in zip(self.objectives, differs, strict=True) if kept]

    def in_order(self, weights: Mapping[str, float]) -> list[float]:
        """Checked weights by name, as a list with one for every objective."""
        if set(weights) != set(self.weighed):
            mend = f"Give one for each of: {', '.join(self.weighed)}."
            raise InputError("The weights do not match the objectives.", mend)
        listed = [weights.get(objective.name, 0.0) for objective in self.objectives]
        shares(listed)
        return listed

    def fit(self, weights: Sequence[float]) -> list[Fit]:
        """The options as one person's weights order them, best first."""
        scores = 100 * self.scaled @ shares(weights)
        places = zip(self.options, ranks(scores, self.shortfalls), scores.tolist(), strict=True)
        return sorted(
            (Fit(one.name, rank, round(score)) for one, rank, score in places), key=lambda f: f.rank
        )
