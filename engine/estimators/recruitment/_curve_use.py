"""How one population's stock-recruit curve enters a fishery."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.transfer import drawn, fitted, population_of, set_jointly
from engine.projection.today import today
from engine.study import Study

_MOST_MEMORY = 0.95


class CurveOptions(Options):
    recruits: Literal["spawners", "first-age"] = Field(
        title="The survey's recruits are",
        description="spawners: a brood's lifetime spawners before fishing, in the stock's own "
        "unit. first-age: "
        "fish at the fishery's first modelled age, with the stock in adults of both sexes.",
    )


def _memory(transfer: Transfer) -> dict[str, Any]:
    value = transfer.fit.get("autocorrelation")
    if value is None:
        return {}
    memory = float(np.clip(value.value, -_MOST_MEMORY, _MOST_MEMORY))
    return {"recruitment.autocorrelation": fitted(transfer, memory, "normal", value.se)}


def _set_variation(transfer: Transfer, options: Options) -> Study:
    return set_jointly(
        transfer, "Good and bad years", {"recruitment.sd": drawn(transfer, "sd")}, _memory(transfer)
    )


def _set_curve(transfer: Transfer, options: CurveOptions) -> Study:
    unfished = today(transfer.study).start.model.unfished
    index = transfer.study.fishery.population_names.index(transfer.population)
    recruits = float(unfished.recruits[index, 0])
    per_recruit = float(unfished.adults[index, 0]) / recruits if options.recruits == "first-age" else 1.0
    (a, a_draws), (sd, sds) = drawn(transfer, "a", per_recruit), drawn(transfer, "sd")
    # The fit gives median recruits, and the fishery's curve mean recruits.
    ratio = a * np.exp(sd**2 / 2), a_draws * np.exp(sds**2 / 2)
    if ratio[0] <= 1:
        cause = (
            f"The compensation ratio would be {ratio[0]:.2f}: the stock could not replace itself "
            "even unfished."
        )
        raise InputError(
            cause, "Check what the recruits are, and that both columns count whole fish.", "recruits"
        )
    also = {"recruitment.curve": transfer.estimate.method, **_memory(transfer)}
    if population_of(transfer).recruitment.unfished_recruits is None:
        also["recruitment.unfished_recruits"] = float(f"{recruits:.5g}")
        also |= {"recruitment.most_recruits": None, "recruitment.eggs_for_half": None}
    transfer.notes.append(
        "The unfished size of the population stays as it was. An abundance estimate sets it."
    )
    columns = {"recruitment.compensation_ratio": ratio, "recruitment.sd": (sd, sds)}
    return set_jointly(transfer, "Recruitment", columns, also)


USES = (
    Use(
        "curve",
        "Set the recruitment curve",
        "Its shape, the compensation ratio, and the good and bad years.",
        _set_curve,
        CurveOptions,
    ),
    Use("variation", "Set good and bad years only", "These need no units to match.", _set_variation),
)
