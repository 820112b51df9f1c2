"""How a creel survey's catch rate and effort enter a fishery: by matching its present state to them."""

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.matching import factor_to_match
from engine.estimators.transfer import area_option, chosen_area, determined, fitted, population_of
from engine.study import Study, set_values

_GENTLE_START = 0.01  # A catch rate can come from light fishing or from a ruined stock; seek the first.


class AreaOptions(Options):
    area: str = area_option("The area in which the anglers fished.")


class SeasonOptions(AreaOptions):
    share_of_year: float = Field(
        1.0,
        gt=0,
        le=1,
        title="Share of the year's effort that the survey covers",
        description="Less than all if anglers also fish in other months or from other access points.",
        json_schema_extra={"unit": "share"},
    )


def _match_catch_rate(transfer: Transfer, options: AreaOptions) -> Study:
    rate, area = determined(transfer, "catch_rate"), chosen_area(transfer, options.area)
    if not rate.value:
        raise InputError("No fish were caught, so catchability is not determined.")
    species = population_of(transfer).species
    stocks = [stock for stock in transfer.study.fishery.populations if stock.species == species]
    together = {"shared": f"catchability of {species}"[:120]} if len(stocks) > 1 else {}

    def scaled(factor: float) -> Study:
        values = {}
        for stock in stocks:
            name = "catchability" if stock.angling.catchability else "unfished_catch_per_trip"
            value = getattr(stock.angling, name).value * factor * _GENTLE_START
            parameter = fitted(transfer, value, "lognormal", rate.se / rate.value if value else None)
            values[f"fishery.populations.{stock.name}.angling.{name}"] = parameter.model_copy(update=together)
        return set_values(transfer.study, values)

    transfer.notes.append("This rests on the population's size and the effort, so set those first.")
    factor = factor_to_match(
        scaled,
        lambda now: sum(now.metric("cpue", stock.name, area) for stock in stocks),
        rate.value,
        "catch rate",
        "Anglers may be emptying the water first. Set voluntary release, the population's size "
        "and the effort, and check the area.",
    )
    return scaled(factor)


def _set_effort(transfer: Transfer, options: SeasonOptions) -> Study:
    effort, area = determined(transfer, "effort"), chosen_area(transfer, options.area)
    if transfer.fit.details["days"] > 366:
        raise InputError("This estimate spans more than a year.", "Estimate again, grouped by year.")
    hours, spread = effort.value / options.share_of_year, np.sqrt(np.log1p((effort.se / effort.value) ** 2))

    def scaled(factor: float) -> Study:
        parameter = fitted(transfer, hours * factor, "lognormal", spread)
        return set_values(transfer.study, {f"fishery.areas.{area}.effort_hours": parameter})

    factor = factor_to_match(scaled, lambda now: now.metric("effort", None, area), hours, "effort")
    if abs(factor - 1) > 0.01:
        transfer.notes.append(
            "The fishery holds effort before closures and anglers' responses; after them it is "
            f"{hours:,.0f} hours."
        )
    return scaled(factor)


MATCH_CATCH_RATE = Use(
    "catch-rate",
    "Set catchability from the catch rate",
    "Catchability is chosen so that anglers catch this species at this rate today.",
    _match_catch_rate,
    AreaOptions,
)
SET_EFFORT = Use(
    "effort",
    "Set an area's effort",
    "So that anglers fish this many hours a year under the current regulation.",
    _set_effort,
    SeasonOptions,
    needs_population=False,
)
