"""How the crowding relations and growth from tags enter a study."""

from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.transfer import Drawn, drawn, population_of, set_jointly
from engine.study import Population, Study, set_values

_HIGHEST_SURVIVAL = 0.99


class CrowdingUse(Options):
    competitor: str = Field(
        "",
        title="Competing population",
        description="The population that the survey's other species stand for. Empty leaves competition "
        "as it is.",
        json_schema_extra={"names": "populations"},
    )


def _last_juvenile_age(transfer: Transfer, stock: Population) -> int:
    oldest = int(transfer.estimate.options["oldest_age"])
    if not stock.first_age <= oldest < stock.last_age:
        raise InputError(
            f"The survey's juveniles reach age {oldest}, and {stock.name} is modelled from "
            f"age {stock.first_age} to {stock.last_age}.",
            "Change the population's ages, or estimate with another oldest age.",
        )
    return oldest


def _set_crowding(
    transfer: Transfer, options: CrowdingUse, name: str, columns: dict[str, Drawn], also: dict[str, Any]
) -> Study:
    stock = population_of(transfer)
    start: dict[str, Any] = {}
    crowded = [stock]
    if options.competitor:
        others = {other.name: other for other in transfer.study.fishery.populations if other is not stock}
        if options.competitor not in others:
            raise InputError(
                f"{options.competitor!r} is not another population of this fishery.",
                f"Choose one of: {', '.join(others) or 'none'}.",
                "competitor",
            )
        weight, weights = drawn(transfer, "competition")
        columns[f"crowding.competitors.{options.competitor}"] = max(weight, 0), np.maximum(weights, 0)
        crowded += [others[options.competitor]] * (others[options.competitor].crowding is None)
    for one in crowded:
        kept = one.crowding.model_dump(exclude_none=True) if one.crowding else {}
        start[f"fishery.populations.{one.name}.crowding"] = kept | {
            "last_juvenile_age": _last_juvenile_age(transfer, one)
        }
    surface = sum(area.surface_ha.value for area in transfer.study.fishery.areas)
    transfer.notes.append(
        f"Crowding depends on each area's surface, {surface:g} ha in all. Check it on the Fishery page."
    )
    also = also | {"crowding.fitted_up_to": round(transfer.fit.details["highest_density"], 1)}
    return set_jointly(replace(transfer, study=set_values(transfer.study, start)), name, columns, also)


def _survival(transfer: Transfer, options: CrowdingUse) -> Study:
    if transfer.fit["decline"].lower <= 0:
        raise InputError(
            "This survey does not show that crowding lowers survival.",
            "Leave crowding as it is, or add years.",
        )
    stock, columns = population_of(transfer), {"crowding.survival_slope": drawn(transfer, "decline")}
    measured = {v.at["age"]: v for v in transfer.fit.values if v.parameter == "uncrowded_survival"}
    for age, value in measured.items():
        if age >= stock.first_age:
            capped = np.minimum([value.value, *value.draws], _HIGHEST_SURVIVAL)
            columns[f"survival.by_age.{age}"] = capped[0], capped[1:]
    if any(value.upper > _HIGHEST_SURVIVAL for value in measured.values()):
        transfer.notes.append("Survival without crowding was held at 99% where its draws ran higher.")
    transfer.notes.append(
        "Fish that left the sites count as dead. If the fishery also moves them, they are lost twice."
    )
    # An age whose survival was not measured keeps the study's, which already includes its crowding.
    spared = {
        age: 0
        for age in range(stock.first_age, _last_juvenile_age(transfer, stock) + 1)
        if age not in measured
    }
    return _set_crowding(
        transfer, options, "Crowded survival", columns, {"crowding.survival_slope_by_age": spared}
    )


def _growth(transfer: Transfer, options: CrowdingUse) -> Study:
    best, _ = drawn(transfer, "zero_growth_density")
    transfer.notes.append(
        "The population's growth curve is now that of an empty stream. If it was fitted to "
        "crowded fish, they are slowed twice."
    )
    columns = {"crowding.no_growth_density": (best, 1 / drawn(transfer, "growth_loss")[1])}
    return _set_crowding(transfer, options, "Crowded growth", columns, {})


def _tagged_growth(transfer: Transfer, _: Options) -> Study:
    transfer.notes.append(
        "Tags do not show age, so the age at zero length is unchanged. The season is not used."
    )
    return set_jointly(
        transfer, "Growth", {f"growth.{name}": drawn(transfer, name) for name in ("linf_mm", "k")}
    )


SURVIVAL = Use(
    "crowded-survival",
    "Survival against crowding",
    "Sets the cost of crowding, and juvenile survival in an empty stream.",
    _survival,
    CrowdingUse,
)
GROWTH = Use(
    "crowded-growth", "Growth against crowding", "Sets the density that stops growth.", _growth, CrowdingUse
)
TAGGED_GROWTH = Use(
    "growth", "Growth", "Sets the length of old fish and the growth rate, together.", _tagged_growth
)
