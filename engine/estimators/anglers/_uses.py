"""How estimates about anglers enter a fishery."""

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.transfer import (
    area_option,
    chosen_area,
    determined,
    drawn,
    fitted,
    population_path,
    set_jointly,
)
from engine.estimators.wording import percent
from engine.normal import Z95
from engine.study import Study, set_values


def _set_vulnerability(transfer: Transfer, options: Options) -> Study:
    columns = {f"angling.vulnerable_{name}": drawn(transfer, name) for name in ("l50_mm", "spread_mm")}
    return set_jointly(transfer, "Vulnerability", columns)


class CatchabilityOptions(Options):
    area: str = area_option("The area in which the catch was made.")
    share_of_area: float = Field(
        1.0,
        gt=0,
        le=100,
        title="Surveyed water over the whole area",
        description="An hour takes a smaller share of a larger water's fish. For 2 km of an 8 km "
        "area, enter 0.25.",
    )


def _set_catchability(transfer: Transfer, options: CatchabilityOptions) -> Study:
    q, fishery = determined(transfer, "q"), transfer.study.fishery
    if not q.value:
        raise InputError("No fish were caught, so catchability is not determined.")
    area = fishery.areas[fishery.area_names.index(chosen_area(transfer, options.area))]
    ease = area.catchability_scale.value * sum(
        kind.share * kind.skill.value for kind in fishery.anglers.types
    )
    if ease == 0:
        raise InputError(
            "No fish can be caught in this area of the fishery.", "Raise its ease of fishing.", "area"
        )
    if fishery.anglers.hyperstability.value != 1:
        transfer.notes.append(
            "Catchability changes with abundance in this fishery; this sets its unfished value."
        )
    factor = options.share_of_area / ease
    values = {
        population_path(transfer, "angling.catchability"): fitted(
            transfer, q.value * factor, "gamma", q.se * factor
        ),
        population_path(transfer, "angling.unfished_catch_per_trip"): None,
    }
    return set_values(transfer.study, values)


def _set_trips(transfer: Transfer, options: Options) -> Study:
    hours, evenness = determined(transfer, "trip_hours"), transfer.fit.get("catch_clumping")
    values = {
        "fishery.anglers.trip_hours": fitted(transfer, hours.value, "lognormal", hours.se / hours.value)
    }
    if evenness and evenness.value and evenness.upper:
        spread = np.log(evenness.upper / evenness.lower) / (2 * Z95)
        values["fishery.anglers.catch_clumping"] = fitted(
            transfer, max(evenness.value, 0.05), "lognormal", spread
        )
    else:
        transfer.notes.append(
            "These interviews do not determine the evenness of catches, so it stays as it was."
        )
    return set_values(transfer.study, values)


class ReleaseOptions(Options):
    allowed_share: float = Field(
        gt=0,
        le=1,
        title="Share of the catch that could lawfully be kept",
        description="Releases that the rules required are not voluntary, and must be taken out.",
        json_schema_extra={"unit": "share"},
    )


def _set_release(transfer: Transfer, options: ReleaseOptions) -> Study:
    released = determined(transfer, "release_rate")
    share = 1 - (1 - released.value) / options.allowed_share
    if share < 0:
        cause = f"Anglers kept {percent(1 - released.value)} of their catch, which is more than that."
        raise InputError(cause, "Enter a larger share.", "allowed_share")
    sd = min((released.se or 0) / options.allowed_share, 0.9 * np.sqrt(share * (1 - share)))
    path = population_path(transfer, "angling.voluntary_release")
    return set_values(transfer.study, {path: fitted(transfer, share, "beta", sd)})


SET_VULNERABILITY = Use(
    "vulnerability",
    "Set vulnerability",
    "The length at half vulnerability and its spread.",
    _set_vulnerability,
)
SET_CATCHABILITY = Use(
    "catchability",
    "Set catchability",
    "With its posterior uncertainty.",
    _set_catchability,
    CatchabilityOptions,
)
SET_TRIPS = Use(
    "trips",
    "Set the length of a trip and the evenness of catches",
    "Together they decide how often a bag limit binds.",
    _set_trips,
    needs_population=False,
)
SET_RELEASE = Use(
    "release",
    "Set voluntary release",
    "The share let go that could have been kept.",
    _set_release,
    ReleaseOptions,
)
