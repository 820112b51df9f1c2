"""What a fish of each class is like: its length, and all that follows from its length."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from engine.projection.arrays import TINY, Array, compact, logistic, stack, weigh, widened
from engine.projection.draws import Draws
from engine.study import Fishery, Parameter

SHORTEST_MM = 1.0  # The growth curve goes below zero at ages under t0.


def von_bertalanffy(age: Array, linf_mm: Array, k: Array, t0: Array) -> Array:
    """L = Linf (1 - exp(-k (age - t0))), in mm."""
    return linf_mm * -np.expm1(-k * (age - t0))


def growth_group_offsets(groups: int) -> Array:
    """The mean of each of `groups` equally likely slices of a standard normal."""
    edges = scipy.special.ndtri(np.linspace(0, 1, groups + 1))
    density = np.exp(-(edges**2) / 2) / np.sqrt(2 * np.pi)
    return groups * (density[:-1] - density[1:])


def by_age(draws: Draws, usual: Parameter, exceptions: dict[int, Parameter], first: int, ages: int) -> Array:
    """[age, replicate] from one parameter and its exceptions at some ages."""
    values = draws.each([usual, *exceptions.values()])
    rows = np.zeros(ages, dtype=int)
    rows[np.array(list(exceptions), dtype=int) - first] = np.arange(1, len(values))
    return values[rows]


@dataclass(frozen=True)
class Traits:
    """Each is [population, class, replicate]. Eggs and females are means over all fish of the class."""

    length_mm: Array
    spread_mm: Array
    weight_kg: Array
    mature: Array
    spawning_females: Array
    eggs: Array
    vulnerability: Array
    trophy_mm: Array
    counted: Array  # 1 from age 1.

    def share_above(self, limit_mm: Array) -> Array:
        """The share of each class over a limit: [population, area, class, regulation or replicate].

        The limits are [population, area, regulation].
        logistic(1.7 (L - x) / spread) is close to the normal distribution (Chudnow T4.2.19).
        """
        limit = widened(limit_mm, self.spread_mm.shape[-1])[:, :, None]
        share = logistic(1.7 * (self.length_mm[:, None] - limit) / self.spread_mm[:, None])
        return np.where(limit <= 0, 1.0, np.where(np.isinf(limit), 0.0, share))

    @cached_property
    def trophy(self) -> Array:
        return logistic(1.7 * (self.length_mm - self.trophy_mm) / self.spread_mm)

    @cached_property
    def census(self) -> Array:
        """Weights that count abundance, adults and vulnerable fish."""
        return stack([self.counted, self.mature, self.vulnerability], axis=1)[:, None]


class LifeHistory:
    """The populations' curves. All share the longest age axis, and the shorter lives leave its end empty."""

    def __init__(self, fishery: Fishery, draws: Draws) -> None:
        stocks = fishery.populations

        def each(*path: str) -> Array:
            found = [getattr(getattr(stock, path[0]), path[1]) for stock in stocks]
            return draws.each(0.0 if parameter is None else parameter for parameter in found)[:, None]

        self.groups = fishery.growth_groups
        self.last = np.array([stock.last_age - stock.first_age for stock in stocks])
        self.ages = int(self.last.max()) + 1
        self.plus = np.flatnonzero([stock.plus_group for stock in stocks])
        oldest = (np.arange(self.ages) == self.last[:, None]) & [[not stock.plus_group] for stock in stocks]
        self._old_classes = slice(int(oldest.any(0).argmax()) * self.groups, None)
        self._dying_of_age = self.per_class(oldest[:, :, None] * 1.0)[:, None, None, self._old_classes]
        self._one_oldest_class = self.groups == 1 and bool(oldest[:, -1].all())
        self.short = np.flatnonzero(self.last < self.ages - 1)
        self.age = np.array([[stock.first_age] for stock in stocks]) + np.arange(self.ages)
        self.survival = stack(
            [by_age(draws, s.survival.yearly, s.survival.by_age, s.first_age, self.ages) for s in stocks]
        )
        self.survival[self.plus, self.last[self.plus]] = self.survival[self.plus, self.last[self.plus]].clip(
            0, 0.99
        )

        # Groups carry most of the spread of lengths; what they leave stays within each group.
        offsets, cv = growth_group_offsets(self.groups), each("growth", "cv")
        self.linf_mm = each("growth", "linf_mm") * (1 + cv * np.tile(offsets, self.ages)[:, None])
        self._cv_within = cv * np.sqrt(1 - np.mean(offsets**2))
        self.k = each("growth", "k")
        class_age = self.per_class(self.age[:, :, None].astype(float))
        self.length_mm = von_bertalanffy(class_age, self.linf_mm, self.k, each("growth", "t0"))
        self._counted = (class_age >= 1).astype(float)

        self._weight = each("growth", "weight_a"), each("growth", "weight_b")
        self._maturity = each("maturity", "l50_mm"), each("maturity", "spread_mm")
        self._matures_by_age = np.array([bool(stock.maturity.by_age) for stock in stocks])[:, None, None]
        listed = [
            np.take(s.maturity.by_age or [0.0], age, mode="clip")
            for s, age in zip(stocks, self.age, strict=True)
        ]
        self._mature_at_age = self.per_class(np.array(listed)[:, :, None])
        self._fecundity = each("fecundity", "a"), each("fecundity", "b")
        self._egg_line = np.array([stock.fecundity.form == "line" for stock in stocks])[:, None, None]
        self._laying = each("fecundity", "female_share") * (1 - each("fecundity", "skipped_spawning"))
        self._vulnerability = each("angling", "vulnerable_l50_mm"), each("angling", "vulnerable_spread_mm")
        self._trophy_mm = draws.each(stock.angling.trophy_mm or stock.trophy_mm for stock in stocks)[:, None]

    def per_class(self, by_age: Array) -> Array:
        """[population, age, replicate] to [population, class, replicate]."""
        return np.repeat(by_age, self.groups, axis=1)

    def deaths_of_old_age(self, numbers: Array) -> Array:
        """The fish that leave the last age, unless it is a plus group: [population, area, replicate]."""
        old = numbers[:, :, self._old_classes]
        return old[:, :, 0] if self._one_oldest_class else weigh(self._dying_of_age, old)[0]

    def survival_over(self, years: float) -> Array:
        """[population, area, class, replicate]."""
        survival = compact(compact(self.survival**years, 1))
        return (survival if survival.shape[1] == 1 else self.per_class(survival))[:, None]

    def traits(self, length_mm: Array) -> Traits:
        length = np.maximum(length_mm, SHORTEST_MM)
        by_length = logistic((length - self._maturity[0]) / self._maturity[1])
        mature = (
            self._mature_at_age
            if self._matures_by_age.all()
            else np.where(self._matures_by_age, self._mature_at_age, by_length)
        )
        a, b = self._fecundity
        eggs = np.where(self._egg_line, a + b * length, a * length ** np.where(self._egg_line, 0, b))
        return Traits(
            length_mm=length,
            spread_mm=np.maximum(self._cv_within * length, 1e-9),
            weight_kg=self._weight[0] * length ** self._weight[1] / 1000,
            mature=mature,
            spawning_females=mature * self._laying,
            eggs=mature * self._laying * np.maximum(eggs, 0),
            vulnerability=np.maximum(
                logistic((length - self._vulnerability[0]) / self._vulnerability[1]), TINY
            ),
            trophy_mm=self._trophy_mm,
            counted=self._counted,
        )
