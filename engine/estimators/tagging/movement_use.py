"""How movement enters a fishery: its areas, its seasons, and joint draws of the matrices."""

from typing import Any

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Transfer, Use
from engine.estimators.tagging.dividing import divide_area, divide_season
from engine.estimators.tagging.uses import IntervalOptions, interval_of
from engine.estimators.transfer import targets
from engine.estimators.wording import first_few
from engine.study import JointDraws, Movement, Study, add_draws, parse_study, set_values, study_data
from engine.study.calendar import DAYS, day_in_words

_MOST_NUMBERS = 50_000
_MOST_NOTES = 20


class MovementUseOptions(IntervalOptions):
    area_names: list[str] = Field(
        [],
        title="Names of the areas",
        description="Each area's name in the fishery, if it differs: S07 = North Arm, S26 = South Arm. "
        "Everyone who can see the study sees these names.",
    )
    stock: str = Field(
        "", title="Stock", description="If stocks have their own matrices and not the populations' names."
    )


def _set_movement(transfer: Transfer, options: MovementUseOptions) -> Study:
    areas = _area_names(transfer.fit.details["areas"], options.area_names)
    study = _with_areas(transfer, areas)
    study, season_names = _with_seasons(transfer, study)
    steps = _steps_by_season(transfer, study, options)
    shares, labels = _matrices(transfer), transfer.fit.details["matrices"]
    moving = [stock.name for stock in targets(transfer, options.whole_species)]
    study = _without_movement_of(study, moving)
    if any(stock.angling.catchability is None for stock in targets(transfer, options.whole_species)):
        transfer.notes.append(
            "Catchability here comes from the catch a trip in the reference area. If fewer fish are now "
            "there, each is easier to catch everywhere: check that area and its catch."
        )

    movements, paths, columns = list(study.fishery.movement), [], []
    for stock, populations in _populations_by_stock(labels, moving, options.stock).items():
        for season, count in steps.items():
            wanted = {"season": season_names.get(season), "stock": stock}
            found = [i for i, label in enumerate(labels) if label.items() <= wanted.items()]
            if not found:
                raise InputError(
                    f"The detections give no movement into {season_names[season]}.",
                    "Estimate again without seasons, which takes one matrix for the whole year.",
                )
            matrix = np.linalg.matrix_power(shares[:, found[0]], count).round(5).clip(0, 1)
            name = _unused(
                f"{season} ({populations[0]})" if stock else season, [each.name for each in movements]
            )
            rows = {
                a: dict(zip(areas, row, strict=True))
                for a, row in zip(areas, matrix[0].tolist(), strict=True)
            }
            movements.append(
                Movement(
                    name=name,
                    season=season,
                    populations=populations,
                    shares=rows,
                    status="fitted",
                    source=transfer.source,
                )
            )
            paths += [f"fishery.movement.{name}.shares.{a}.{b}" for a in areas for b in areas]
            columns.append(matrix[1:].reshape(len(matrix) - 1, -1))
    draws = np.hstack(columns)
    evenly = np.linspace(0, len(draws) - 1, np.clip(_MOST_NUMBERS // len(paths), 100, min(500, len(draws))))
    joint = JointDraws(
        name="Movement", paths=paths, rows=draws[evenly.astype(int)].tolist(), source=transfer.source
    )
    return _with_cautions(
        transfer, add_draws(set_values(study, {"fishery.movement": movements}), joint), areas
    )


def _area_names(estimated: list[str], entries: list[str]) -> list[str]:
    renamed = {old.strip(): new.strip() for old, _, new in (entry.partition("=") for entry in entries)}
    if wrong := [old for old, new in renamed.items() if old not in estimated or not new]:
        mend = f"Write area = name, for any of: {first_few(estimated, 30)}."
        raise InputError(f"{wrong[0]!r} does not rename an area of the estimate.", mend, "area_names")
    names = [renamed.get(area, area) for area in estimated]
    if len(set(names)) < len(names):
        mend = "To join areas, estimate again with wider areas."
        raise InputError("Two areas would have the same name.", mend, "area_names")
    return names


def _with_areas(transfer: Transfer, areas: list[str]) -> Study:
    study, existing = transfer.study, transfer.study.fishery.area_names
    if set(areas) <= set(existing):
        return study
    if len(existing) > 1:
        raise InputError(
            f"The fishery has no area {first_few(name for name in areas if name not in existing)}.",
            f"Give each its name in the fishery ({first_few(existing, 30)}), or add it on the Fishery page.",
            "area_names",
        )
    transfer.notes.append(
        f"Area {existing[0]} becomes {len(areas)} areas. Its effort and surface are shared equally, and "
        "its rules hold in all: set each area's effort, and the spawning areas, on the Fishery page."
    )
    return divide_area(study, areas)


def _with_seasons(transfer: Transfer, study: Study) -> tuple[Study, dict[str, str]]:
    """The study, and for each of its seasons the estimate's name for it."""
    starts = {
        each["name"]: f"{each['month']:02}-{each['day']:02}" for each in transfer.fit.details["seasons"]
    }
    if len(starts) < 2:
        return study, {}
    if len(study.fishery.seasons) == 1:
        study = divide_season(study, starts)
        names = study.fishery.season_names
        transfer.notes.append(
            f"The year now runs {', '.join(names)}. All are fished, and fish spawn in {names[-1]}."
        )
    named = {start: name for name, start in starts.items()}
    if set(named) != {season.starts for season in study.fishery.seasons}:
        theirs = ", ".join(
            f"{season.name}: {day_in_words(season.starts)}" for season in study.fishery.seasons
        )
        raise InputError(
            "The fishery's seasons are not those of the estimate.", f"Estimate again with {theirs}."
        )
    return study, {season.name: named[season.starts] for season in study.fishery.seasons}


def _steps_by_season(transfer: Transfer, study: Study, options: MovementUseOptions) -> dict[str, int]:
    """How many occasions pass in each season. Whole steps keep a year's movement exact."""
    details, fishery = transfer.fit.details, study.fishery
    if details["occasions"] == "seasons" and len(details["seasons"]) > 1:
        return dict.fromkeys(fishery.season_names, 1)
    years = interval_of(transfer, options)
    in_a_year = round(1 / years)
    if abs(in_a_year * years - 1) > 0.1:
        raise InputError(
            f"Occasions {years:.2f} years apart do not add up to a year.", "Choose other occasions."
        )
    passed = np.floor(fishery.season_days().sum(1).cumsum() / DAYS * in_a_year + 0.5).astype(int)
    steps = dict(zip(fishery.season_names, np.diff(passed, prepend=0).tolist(), strict=True))
    if set(steps.values()) != {1}:
        applied = ", ".join(f"{count} times in “{season}”" for season, count in steps.items())
        transfer.notes.append(f"Movement between occasions is applied {applied}.")
    return {season: count for season, count in steps.items() if count}


def _matrices(transfer: Transfer) -> np.ndarray:
    """[estimate then draws, matrix, from, to]."""
    moves, areas = (
        [v for v in transfer.fit.values if v.parameter == "psi"],
        len(transfer.fit.details["areas"]),
    )
    if unknown := [value.at["from"] for value in moves if value.value is None]:
        mend = "Use the Bayesian fit, gravity movement or wider areas."
        raise InputError(f"The data do not settle movement from area {first_few(unknown)}.", mend)
    shares = np.array([[value.value, *value.draws] for value in moves]).T.reshape(
        -1, len(moves) // areas**2, areas, areas
    )
    return shares / shares.sum(-1, keepdims=True)


def _populations_by_stock(
    labels: list[dict], populations: list[str], chosen: str
) -> dict[str | None, list[str]]:
    stocks = {label["stock"].casefold(): label["stock"] for label in labels if "stock" in label}
    if not stocks:
        if chosen:
            raise InputError(
                "All stocks share one matrix in this estimate.", "Leave the stock blank.", "stock"
            )
        return {None: populations}
    found: dict[str | None, list[str]] = {}
    for name in populations:
        if (chosen or name).casefold() not in stocks:
            mend = f"Choose one of: {first_few(stocks.values(), 30)}."
            raise InputError(f"The estimate has no stock {chosen or name}.", mend, "stock")
        found.setdefault(stocks[(chosen or name).casefold()], []).append(name)
    return found


def _without_movement_of(study: Study, populations: list[str]) -> Study:
    """Other populations keep their movement, with its draws."""
    data, kept, gone = study_data(study), [], []
    for movement, plain in zip(study.fishery.movement, data["fishery"].get("movement", []), strict=True):
        others = [n for n in movement.populations or study.fishery.population_names if n not in populations]
        if others:
            kept.append(plain | {"populations": others})
        else:
            gone.append(f"fishery.movement.{movement.name}.")
    draws: list[dict[str, Any]] = []
    for joint in data["fishery"].get("draws", []):
        if left := [i for i, path in enumerate(joint["paths"]) if not path.startswith(tuple(gone))]:
            paths, *rows = ([row[i] for i in left] for row in (joint["paths"], *joint["rows"]))
            draws.append(joint | {"paths": paths, "rows": rows})
    data["fishery"] |= {"movement": kept, "draws": draws}
    return parse_study(data)


def _unused(name: str, taken: list[str]) -> str:
    return next(
        n for n in (name[:110], *(f"{name[:110]} {i + 2}" for i in range(len(taken)))) if n not in taken
    )


def _with_cautions(transfer: Transfer, study: Study, areas: list[str]) -> Study:
    """These stand beside every result of the study."""
    cautions = []
    if apart := [name for name in study.fishery.area_names if name not in areas]:
        cautions.append(
            f"No tagged fish was seen in area {first_few(apart)}, so no fish enters or leaves it."
        )
    if (years := transfer.fit.details.get("span_years") or 1) < 0.9:
        cautions.append(
            f"Movement was observed over {12 * years:.0f} months, and is assumed for the whole year."
        )
    transfer.notes.extend(cautions)
    return set_values(study, {"notes": list(dict.fromkeys([*study.notes, *cautions]))[:_MOST_NOTES]})


SET_MOVEMENT = Use(
    "movement",
    "Set areas, seasons and movement",
    "A fishery with one area or one season takes those of the estimate. Each replicate draws its own "
    "matrices.",
    _set_movement,
    MovementUseOptions,
)
