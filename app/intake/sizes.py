"""The units of length and weight, where the file does not state them or states them wrongly.

A length must suit the species, and length and weight together must give a fish's condition factor.
"""

from itertools import product

import numpy as np
import pandas as pd

from app.intake import species, units
from app.intake.draft import Draft

LENGTH, WEIGHT = "length_mm", "weight_g"

_SMALLEST_USUAL_MM = 22  # fry
_CLOSE = 1.7  # how far off the usual condition a sample of one species can be
_FAR = 8  # the same for an unknown species, which may be an eel


def settle_units(
    draft: Draft, values: dict[str, np.ndarray], stated: dict[str, str | None], chosen: set[str]
) -> dict[str, str]:
    """The unit of each role in `values`. Units that the user has `chosen` are not questioned."""
    fish = _Fish(draft, values)
    every = {
        LENGTH: ["mm", "cm", "m"] + ["in"] * (not draft.european),
        WEIGHT: ["g", "kg"] + ["lb", "oz"] * (not draft.european),
    }
    if not fish.measured.any():
        return {role: stated[role] or every[role][0] for role in values}
    fitting = fish.fitting({role: [unit] if (unit := stated[role]) else every[role] for role in values})
    unsure = [role for role in values if not stated[role]]
    if (
        not fitting
        and (other := fish.fitting({r: [stated[r] or ""] if r in chosen else every[r] for r in values}))
        and fish.is_absurd({role: stated[role] or other[0][role] for role in values})
    ):
        fitting, unsure = other, [role for role in values if role not in chosen]
    settled = {}
    for role in values:
        options = list(dict.fromkeys(pair[role] for pair in fitting))
        settled[role] = stated[role] or (options or every[role])[0]
        if role in unsure and not np.isnan(values[role]).all() and options != [stated[role]]:
            _report(draft, role, values[role], stated[role], options, every[role])
        if any(question.key == f"unit.{LENGTH}" for question in draft.findings.questions):
            unsure = []  # The answer about length usually settles the weight.
    return settled


def _report(
    draft: Draft, role: str, values: np.ndarray, stated: str | None, fitting: list[str], every: list[str]
) -> None:
    header, key = draft.sources[role].header, f"unit.{role}"
    span = f"{np.nanmin(values):g} to {np.nanmax(values):g}"
    if stated:
        text = f'"{header}" says {stated}, but its values, {span}, do not suit these fish in that unit.'
        draft.findings.ask(key, text, {unit: unit for unit in (*fitting, stated)})
    elif len(fitting) == 1:
        text = f'"{header}" states no unit. Its values, {span}, suit these fish as {fitting[0]}.'
        draft.findings.assume(key, text, {unit: unit for unit in every}, fitting[0])
    else:
        text = (
            f'"{header}" states no unit, and its values, {span}, could be in {" or ".join(fitting or every)}.'
        )
        draft.findings.ask(key, text, {unit: unit for unit in (*fitting, *every)})


class _Fish:
    def __init__(self, draft: Draft, values: dict[str, np.ndarray]) -> None:
        self.lengths = values[LENGTH]
        self.measured = ~np.isnan(self.lengths)
        names = draft.frame["species"] if "species" in draft.frame else pd.Series([None] * len(draft))
        codes, distinct = pd.factorize(names, use_na_sentinel=False)
        self.known = np.array([species.max_length_mm(name) is not None for name in distinct], bool)[codes]
        self.longest = np.array([species.max_length_mm(n) or species.USUAL_MAX_MM for n in distinct])[codes]
        usual = np.array([species.usual_condition(name) for name in distinct])[codes]
        ratios = 1e5 * values.get(WEIGHT, np.nan) / np.maximum(self.lengths, 1e-6) ** 3 / usual
        self.condition = float(np.nanmedian(ratios)) if np.isfinite(ratios).any() else None
        ages = draft.numbers("age")
        self.old = self.measured & ((ages >= 2) | (draft.numbers("eggs") > 0))

    def length_suits(self, unit: str) -> bool:
        lengths = units.convert(self.lengths, unit, "mm")
        share = (lengths / self.longest)[self.measured]
        big_enough = np.nanmedian(lengths) >= _SMALLEST_USUAL_MM
        big_enough &= (
            not self.old.any() or np.median((lengths / np.minimum(self.longest, 700))[self.old]) >= 0.11
        )
        return bool(
            big_enough and np.quantile(share, 0.98, method="lower") <= 1.05 and np.median(share) <= 0.8
        )

    def overshoot(self, unit: str) -> float:
        return float(np.nanmax(units.convert(self.lengths, unit, "mm") / self.longest))

    def off_by(self, pair: dict[str, str]) -> float:
        """The factor between the fishes' condition in these units and their species' usual one."""
        if self.condition is None or not self.condition > 0:
            return 1.0
        one = np.ones(1)
        ratio = (
            self.condition
            * units.convert(one, pair[WEIGHT], "g")[0]
            / units.convert(one, pair[LENGTH], "mm")[0] ** 3
        )
        return float(max(ratio, 1 / ratio))

    def fitting(self, options: dict[str, list[str]]) -> list[dict[str, str]]:
        suits = {unit: self.length_suits(unit) for unit in options[LENGTH]}
        # Of several units that suit most fish, one that suits every fish is the likelier.
        flawless = {unit: suits[unit] and self.overshoot(unit) <= 1.5 for unit in suits}
        suits = flawless if any(flawless.values()) else suits
        pairs = [dict(zip(options, pair, strict=True)) for pair in product(*options.values())]
        if len(suits) > 1 or self.condition is None:
            pairs = [pair for pair in pairs if suits[pair[LENGTH]]]
        if self.condition is None:  # Nothing speaks for another unit of weight.
            return [pair for pair in pairs if WEIGHT not in pair or pair[WEIGHT] == options[WEIGHT][0]]
        # Ounces are rare, and only metric lengths go with them by accident.
        pairs = [
            pair
            for pair in pairs
            if pair[WEIGHT] != "oz" or pair[LENGTH] == "in" or len(options[WEIGHT]) == 1
        ]
        close = [pair for pair in pairs if self.off_by(pair) <= _CLOSE]
        metric = [pair for pair in close if pair[LENGTH] != "in" and pair.get(WEIGHT) in ("g", "kg")]
        if metric and min(map(self.off_by, metric)) <= 1.25:
            return metric
        return close or [pair for pair in pairs if self.off_by(pair) <= (3 if self.known.all() else _FAR)]

    def is_absurd(self, pair: dict[str, str]) -> bool:
        if self.condition is not None:
            return self.off_by(pair) > 12
        lengths = units.convert(self.lengths, pair[LENGTH], "mm")
        return bool(np.nanmax(lengths) < 15 or np.nanmedian(lengths / self.longest) > 2)
