"""How life-history estimates enter a fishery."""

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.transfer import drawn, fitted, population_of, population_path, set_jointly
from engine.study import Study, set_values

_LOG_ODDS_95 = np.log(19)
_WIDEST_CV = 0.4


def _note_crowding(transfer: Transfer, what: str) -> None:
    if population_of(transfer).crowding:
        transfer.notes.append(
            f"This population has crowding, which takes its {what} to be that of an empty stream. "
            "The surveyed fish were already crowded, so the fishery will count that twice."
        )


def _set_growth(transfer: Transfer, options: Options) -> Study:
    _note_crowding(transfer, "growth")
    columns = {f"growth.{name}": drawn(transfer, name) for name in ("linf_mm", "k", "t0")}
    spread = fitted(transfer, min(transfer.fit["length_cv"].value, _WIDEST_CV))
    if (cv := transfer.fit["length_cv"].value) > _WIDEST_CV:
        transfer.notes.append(f"Lengths at one age vary by {cv:.0%}, which was cut to {_WIDEST_CV:.0%}.")
    maturity, linf = population_of(transfer).maturity.l50_mm, columns["growth.linf_mm"][0]
    if maturity and maturity.value > 0.9 * linf:
        transfer.notes.append(
            f"Fish in this fishery mature at {maturity.value:g} mm, which few will now reach. "
            "Update maturity too."
        )
    return set_jointly(transfer, "Growth", columns, {"growth.cv": spread})


def _set_weight(transfer: Transfer, options: Options) -> Study:
    a = drawn(transfer, "a", transfer.fit.details["mean_factor"])
    return set_jointly(transfer, "Weight", {"growth.weight_a": a, "growth.weight_b": drawn(transfer, "b")})


def _set_fecundity(transfer: Transfer, options: Options) -> Study:
    a = drawn(transfer, "a", transfer.fit.details.get("mean_factor", 1.0))
    columns = {"fecundity.a": a, "fecundity.b": drawn(transfer, "b")}
    return set_jointly(transfer, "Eggs", columns, {"fecundity.form": transfer.estimate.options["form"]})


def _set_maturity(transfer: Transfer, options: Options) -> Study:
    by_length = transfer.estimate.options["against"] == "length"
    (half, halves), (most, mosts) = (
        drawn(transfer, n) for n in (("l50_mm", "l95_mm") if by_length else ("a50", "a95"))
    )
    spread = (most - half) / _LOG_ODDS_95
    if by_length:
        columns = {
            "maturity.l50_mm": (half, halves),
            "maturity.spread_mm": (spread, (mosts - halves) / _LOG_ODDS_95),
        }
        return set_jointly(transfer, "Maturity", columns, {"maturity.by_age": None})
    ages = np.arange(population_of(transfer).last_age + 1)
    shares = np.round(0.5 + 0.5 * np.tanh((ages - half) / spread / 2), 4).tolist()
    transfer.notes.append("Shares mature by age carry no uncertainty. Maturity by length does.")
    maturity = {"by_age": shares, "status": "fitted", "source": transfer.source}
    return set_values(transfer.study, {population_path(transfer, "maturity"): maturity})


class SurvivalOptions(Options):
    fishing_mortality: float = Field(
        ge=0,
        le=5,
        title="Fishing mortality within Z (per year)",
        description="The fishery adds fishing itself, so it must be taken out here. Enter 0 for "
        "unfished water.",
    )


def _set_survival(transfer: Transfer, options: SurvivalOptions) -> Study:
    _note_crowding(transfer, "juvenile survival")
    z, draws = drawn(transfer, "z")
    if options.fishing_mortality >= z:
        raise InputError(f"Fishing cannot account for all of Z, {z:.2f}.", "Enter less.", "fishing_mortality")
    if ages := population_of(transfer).survival.by_age:
        transfer.notes.append(f"Ages with a survival of their own keep it: {', '.join(map(str, ages))}.")
    survival = np.exp(options.fishing_mortality - z), np.exp(options.fishing_mortality - draws)
    return set_jointly(transfer, "Survival", {"survival.yearly": survival})


SET_GROWTH = Use(
    "growth", "Set growth", "Linf, K and t0, drawn together, and the spread of lengths.", _set_growth
)
SET_WEIGHT = Use(
    "weight", "Set weight at length", "The multiplier and the power, drawn together.", _set_weight
)
SET_FECUNDITY = Use(
    "eggs", "Set eggs at length", "Both numbers of the curve, drawn together.", _set_fecundity
)
SET_MATURITY = Use("maturity", "Set maturity", "Where fish mature, and how sharply.", _set_maturity)
SET_SURVIVAL = Use(
    "survival",
    "Set natural survival",
    "Yearly survival, once the deaths from fishing are taken out of Z.",
    _set_survival,
    SurvivalOptions,
)
