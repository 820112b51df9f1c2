"""How survival and abundance from tags enter a fishery."""

from typing import Literal

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.matching import scale_populations
from engine.estimators.transfer import area_option, chosen_area, fitted, set_jointly, targets
from engine.estimators.wording import counted, first_few, rounded
from engine.normal import Z95
from engine.projection.today import Today
from engine.study import JointDraws, Study, add_draws


class SpeciesOptions(Options):
    whole_species: bool = Field(
        True,
        title="Apply to every population of this species",
        description="Tagged fish usually come from all the populations that share the water.",
    )


class IntervalOptions(SpeciesOptions):
    interval_years: float | None = Field(
        None,
        gt=0,
        le=50,
        title="Time between occasions (years)",
        description="Needed only if the survey did not say.",
    )


def interval_of(transfer: Transfer, options: IntervalOptions) -> float:
    known = transfer.fit.details.get("interval_years")
    if known and options.interval_years and not np.isclose(known, options.interval_years, rtol=0.02):
        raise InputError(
            f"The survey's occasions are {known:.3g} years apart.", "Leave this blank.", "interval_years"
        )
    if not (years := known or options.interval_years):
        cause = "The survey does not say how far apart its occasions are, and a fishery runs by the year."
        raise InputError(cause, "Give the time between them.", "interval_years")
    return float(years)


class SurvivalOptions(IntervalOptions):
    other_losses: float = Field(
        0,
        ge=0,
        lt=1,
        title="Yearly loss to anglers, shed tags and leaving (share)",
        description="Tags count these as deaths. The fishery adds fishing itself, so take them out here.",
    )
    group: str = Field(
        "",
        title="Group, stock or area",
        description="Whose survival, if it varied by one.",
        json_schema_extra={"among": ["group", "stock", "area"]},
    )


def _set_survival(transfer: Transfer, options: SurvivalOptions) -> Study:
    choices = {
        ", ".join(map(str, each["at"].values())): each for each in transfer.fit.details.get("survival", [])
    }
    if not choices:
        raise InputError("This estimate has no survival to pass on.", "Fit a constant survival.")
    if options.group not in choices and (options.group or len(choices) > 1):
        mend = f"Choose one of: {first_few(choices, 20)}." if any(choices) else "Leave this blank."
        raise InputError("Say whose survival to use.", mend, "group")
    chosen, years = choices.get(options.group) or next(iter(choices.values())), interval_of(transfer, options)
    apparent = np.array([chosen["value"], *chosen["draws"]]) ** (1 / years)
    natural = apparent / (1 - options.other_losses)
    if natural[0] > 0.999:
        raise InputError(
            f"Natural survival would be {rounded(natural[0])} a year, and no fish would ever die.",
            "Lower the other losses." if options.other_losses else "Too few tagged fish died to show it.",
        )
    transfer.notes.append(
        f"Survival of {rounded(chosen['value'])} over {counted(years, 'year')}"
        f" is {rounded(apparent[0])} a year. "
        + (
            f"Without the other losses it is {rounded(natural[0])}."
            if options.other_losses
            else "If anglers killed tagged fish, the fishery now counts those deaths twice."
        )
    )
    stocks = targets(transfer, options.whole_species)
    if ages := sorted({age for stock in stocks for age in stock.survival.by_age}):
        transfer.notes.append(f"Ages with a survival of their own keep it: {first_few(ages, 20)}.")
    study = set_jointly(transfer, "Survival", {"survival.yearly": (natural[0], natural[1:])})
    if len(stocks) == 1:
        return study
    # One estimate serves them all, so in each replicate they share one draw.
    own = study.fishery.draws[-1]
    paths = [f"fishery.populations.{stock.name}.survival.yearly" for stock in stocks]
    shared = JointDraws(
        name="Survival from tags", paths=paths, rows=[row * len(paths) for row in own.rows], source=own.source
    )
    return add_draws(study, shared, dict.fromkeys(paths, fitted(transfer, natural[0])))


class MarkScaleOptions(SpeciesOptions):
    area: str = area_option("Where the marked fish mix. Leave it blank for the whole fishery.")
    counted: Literal["vulnerable", "adults", "abundance"] = Field(
        "vulnerable",
        title="The estimate counts",
        description="Fish that anglers can catch (vulnerable), adults, or all fish from age 1 (abundance).",
    )
    occasion: str = Field(
        "",
        title="Occasion",
        description="If there are several. Blank takes the latest.",
        json_schema_extra={"among": "occasion"},
    )


def _set_scale(transfer: Transfer, options: MarkScaleOptions) -> Study:
    found = {str(v.at.get("occasion", "")): v for v in transfer.fit.values if v.parameter == "N" and v.upper}
    if not found or (options.occasion and options.occasion not in found):
        mend = f"Choose one of: {first_few(found, 30)}." if any(found) else "See the estimate's warnings."
        raise InputError("There is no such estimate with an upper limit.", mend, "occasion")
    number = found[options.occasion] if options.occasion else list(found.values())[-1]
    spread = np.log(number.upper / number.lower) / (2 * Z95)
    stocks, area = (
        targets(transfer, options.whole_species),
        options.area and chosen_area(transfer, options.area),
    )

    def measure(now: Today) -> float:
        return sum(now.metric(options.counted, stock.name, area or None) for stock in stocks)

    study, factor = scale_populations(transfer, stocks, number.value, spread, measure)
    transfer.notes.append(
        f"Recruits of {first_few(stock.name for stock in stocks)} are multiplied by {factor:.3g}, so that "
        f"{f'area {area}' if area else 'the fishery'} holds {number.value:,.0f} such fish today."
    )
    return study


SET_SURVIVAL = Use(
    "survival",
    "Set natural survival",
    "Survival between occasions, converted to a year by the length of the interval.",
    _set_survival,
    SurvivalOptions,
)
SET_SCALE = Use(
    "scale",
    "Set the population's size",
    "Recruitment is scaled so that the fishery, under its current regulation, holds this many fish today. "
    "Populations keep their proportions.",
    _set_scale,
    MarkScaleOptions,
)
