"""How growth and recruitment across populations enter a fishery."""

import dataclasses
import zlib
from typing import Any, Literal

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.hierarchical.curve_hypotheses import split_by_curve, without_earlier_curves
from engine.estimators.hierarchical.predictive import CURVES, UNSTUDIED, unstudied_ratio
from engine.estimators.life_history._uses import SET_GROWTH as SET_ONE_GROWTH
from engine.estimators.result import Value
from engine.estimators.transfer import fitted, targets
from engine.estimators.wording import first_few
from engine.projection.today import today
from engine.study import JointDraws, Population, Study, add_draws, set_values

_ROWS = 500


class SourceOptions(Options):
    surveyed: str = Field(
        "",
        title="Surveyed population",
        description="Whose estimate to take. Blank takes the one with the same name, or else the "
        "prediction for an unstudied population.",
        json_schema_extra={"among": "population"},
    )


def _source(transfer: Transfer, asked: str, population: str) -> str:
    names = {
        v.at["population"].casefold(): v.at["population"] for v in transfer.fit.values if "population" in v.at
    }
    if asked and asked.casefold() not in names:
        raise InputError(
            f"The estimate has no population {asked!r}.",
            f"Choose from: {first_few(names.values(), 40)}.",
            "surveyed",
        )
    name = names.get((asked or population).casefold(), UNSTUDIED)
    transfer.notes.append(f"{population} takes the estimate for {name}.")
    return name


def _set_growth(transfer: Transfer, options: SourceOptions) -> Study:
    name = _source(transfer, options.surveyed, transfer.population)
    own = [value for value in transfer.fit.values if value.at.get("population", name) == name]
    transfer = dataclasses.replace(transfer, fits=[transfer.fit.model_copy(update={"values": own})])
    return SET_ONE_GROWTH.apply(transfer, Options())


class RecruitmentUseOptions(SourceOptions):
    curve: Literal["all-fitted", "beverton-holt", "ricker"] = Field(
        "all-fitted", title="Curve", description="Both curves go in as hypotheses, unless you choose one."
    )
    ricker_weight: float | None = Field(
        None, ge=0, le=1, title="Weight of Ricker (share)", description="Blank takes the model comparison's."
    )
    set_size: bool = Field(
        False,
        title="Set unfished recruits too",
        description="Only if the fishery's population is the surveyed one. Otherwise its size is kept.",
    )
    whole_species: bool = Field(
        False, title="Apply to every population of this species", description="Each draws a ratio of its own."
    )


def _set_recruitment(transfer: Transfer, options: RecruitmentUseOptions) -> Study:
    weights = _weights(transfer.fit.details["weights"], options)
    stocks = targets(transfer, options.whole_species)
    sources = [_source(transfer, options.surveyed, stock.name) for stock in stocks]
    study = without_earlier_curves(transfer.study, stocks)
    unfished = today(study).start.model.unfished.recruits[:, 0]
    settings = {}
    for curve in weights:
        values: dict[str, Any] = {}
        draws = []
        for stock, source in zip(stocks, sources, strict=True):
            path = f"fishery.populations.{stock.name}.recruitment"
            columns = _columns(transfer, stock, source, curve, options.set_size)
            values |= {
                f"{path}.{name}": fitted(transfer, np.median(column)) for name, column in columns.items()
            }
            values[f"{path}.curve"] = curve
            rows = [[float(f"{number:.5g}") for number in row] for row in zip(*columns.values(), strict=True)]
            paths = [f"{path}.{name}" for name in columns]
            draws.append(JointDraws(name=_draws_name(stock), paths=paths, rows=rows, source=transfer.source))
        settings[curve] = (values, draws)

    by_ratio: dict[str, Any] = {}
    for stock in (stock for stock in stocks if stock.recruitment.most_recruits):
        path, recruits = (
            f"fishery.populations.{stock.name}.recruitment",
            unfished[study.fishery.population_names.index(stock.name)],
        )
        size = {
            "value": float(f"{recruits:.5g}"),
            "source": "The unfished recruits of the curve that it replaced",
        }
        by_ratio |= {
            f"{path}.most_recruits": None,
            f"{path}.eggs_for_half": None,
            f"{path}.unfished_recruits": size,
        }
    values, draws = settings[max(weights, key=weights.__getitem__)]
    study = set_values(study, by_ratio | values)
    for joint in draws:
        study = add_draws(study, joint)
    if len(weights) == 1:
        return study
    transfer.notes.append(
        "Each hypothesis is split: " + ", ".join(f"{w:.1%} {CURVES[c]}" for c, w in weights.items()) + "."
    )
    return set_values(study, {"hypotheses": split_by_curve(study, weights, settings)})


def _weights(compared: dict[str, float], options: RecruitmentUseOptions) -> dict[str, float]:
    if options.curve != "all-fitted":
        if options.curve not in compared:
            raise InputError(
                f"{CURVES[options.curve]} was not fitted.", "Estimate again with both curves.", "curve"
            )
        compared = {options.curve: 1.0}
    if options.ricker_weight is None:
        return compared
    if len(compared) == 1:
        raise InputError("A weight needs both curves.", "Leave it blank.", "ricker_weight")
    return {"beverton-holt": 1 - options.ricker_weight, "ricker": options.ricker_weight}


def _columns(
    transfer: Transfer, stock: Population, source: str, curve: str, set_size: bool
) -> dict[str, np.ndarray]:
    def draws(parameter: str, **at: str) -> np.ndarray:
        value: Value | None = transfer.fit.get(parameter, curve=curve, **at)
        if value is None:
            raise InputError(
                "An unstudied population has no size.", "Name the surveyed one, or keep the size.", "set_size"
            )
        return np.array(value.draws)[:: -(-len(value.draws) // _ROWS)]

    if source == UNSTUDIED:  # Drawn afresh, so that two unstudied populations differ.
        rng = np.random.default_rng(zlib.crc32(stock.name.encode()))
        ratio = unstudied_ratio(np.log(draws("cr_typical")), draws("cr_spread"), rng)
    else:
        ratio = draws("cr", population=source)
    columns = {"compensation_ratio": ratio.clip(1.001, 1e7)}
    if set_size:
        columns["unfished_recruits"] = draws("r0", population=source) / _survival_to_count(transfer, stock)
    return columns


def _survival_to_count(transfer: Transfer, stock: Population) -> float:
    """From the first modelled age to the age at which the survey counted recruits."""
    age, survival = transfer.fit.details["recruit_age"], stock.survival
    if transfer.fit.details["stock_unit"] == "as-recruits" or not stock.first_age <= age <= stock.last_age:
        raise InputError(
            f"The survey's recruits are not of an age that the fishery models ({stock.first_age} to "
            f"{stock.last_age}).",
            "Keep the size, and set it from an abundance estimate.",
            "set_size",
        )
    return float(
        np.prod([survival.by_age.get(a, survival.yearly).value for a in range(stock.first_age, age)])
    )


def _draws_name(stock: Population) -> str:
    return f"Recruitment of {stock.name}"[:120]


SET_GROWTH = Use("growth", "Set growth", SET_ONE_GROWTH.description, _set_growth, SourceOptions)
SET_RECRUITMENT = Use(
    "recruitment",
    "Set recruitment",
    "The compensation ratio with its uncertainty. Both curves go in as hypotheses, weighted by their "
    "support.",
    _set_recruitment,
    RecruitmentUseOptions,
)
