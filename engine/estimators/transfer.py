"""What the ways into a study share: estimates as parameters, with their joint draws and their source."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Transfer
from engine.estimators.result import Value
from engine.study import JointDraws, Parameter, Population, Study, add_draws, find, set_values

_MOST_ROWS = 500
_MOST_IMPOSSIBLE = 0.25
Drawn = tuple[float, Any]


def area_option(description: str) -> Any:
    return Field("", title="Area", description=description, json_schema_extra={"names": "areas"})


def chosen_area(transfer: Transfer, name: str) -> str:
    """The area named, which may be left blank where the fishery has only one."""
    names = transfer.study.fishery.area_names
    if name in names or (not name and len(names) == 1):
        return name or names[0]
    cause = f"The fishery has no area called {name!r}." if name else "The fishery has several areas."
    raise InputError(cause, f"Choose the one surveyed: {', '.join(names)}.", "area")


def population_of(transfer: Transfer) -> Population:
    return next(p for p in transfer.study.fishery.populations if p.name == transfer.population)


def targets(transfer: Transfer, whole_species: bool) -> list[Population]:
    """The chosen population, or every one of its species."""
    chosen = population_of(transfer)
    kin = [each for each in transfer.study.fishery.populations if each.species == chosen.species]
    return kin if whole_species else [chosen]


def population_path(transfer: Transfer, path: str) -> str:
    return f"fishery.populations.{transfer.population}.{path}"


def determined(transfer: Transfer, parameter: str) -> Value:
    """The value, unless the data left it or its upper limit open."""
    value = transfer.fit.get(parameter)
    if value is None or value.value is None or value.upper is None:
        name = value.label if value else parameter
        raise InputError(f"This survey does not determine “{name}”.", "See the estimate's warnings.")
    return value


def drawn(transfer: Transfer, parameter: str, factor: float = 1.0) -> Drawn:
    value = determined(transfer, parameter)
    return value.value * factor, np.array(value.draws, dtype=float) * factor


def fitted(
    transfer: Transfer, value: float, distribution: str = "fixed", sd: float | None = None
) -> Parameter:
    spread = {"distribution": distribution, "sd": _short(sd)} if sd else {}
    return Parameter.model_validate(
        {"value": _short(value), "status": "fitted", "source": transfer.source} | spread
    )


def set_jointly(
    transfer: Transfer, name: str, columns: Mapping[str, Drawn], also: Mapping[str, Any] | None = None
) -> Study:
    """Set the population's parameters, by paths within it, so that each replicate takes one whole draw."""
    paths = [population_path(transfer, path) for path in columns]
    values: dict[str, Any] = {
        path: fitted(transfer, value) for path, (value, _) in zip(paths, columns.values(), strict=True)
    }
    values |= {population_path(transfer, path): value for path, value in (also or {}).items()}
    study = set_values(transfer.study, values)
    rows = np.column_stack([draws for _, draws in columns.values()])
    lowest, highest = np.transpose([find(study, path)[0].limits for path in paths])
    possible = ((rows >= lowest) & (rows <= highest)).all(axis=1)
    if not len(rows) or 1 - possible.mean() > _MOST_IMPOSSIBLE:
        cause = "The estimate is too loose to use: many of its draws are impossible for a fish."
        raise InputError(cause, "Add data, or group less finely.")
    if 1 - possible.mean() > 0.01:
        transfer.notes.append(f"{1 - possible.mean():.0%} of the draws were impossible and were left out.")
    kept = [[_short(number) for number in row] for row in rows[possible][:_MOST_ROWS]]
    title = f"{name} of {transfer.population}"[:120]
    return add_draws(study, JointDraws(name=title, paths=paths, rows=kept, source=transfer.source))


def _short(number: float) -> float:
    return float(f"{number:.5g}")
