"""One-way sensitivity: each parameter up and down by a share, with all the others still drawn at random."""

from dataclasses import dataclass, replace
from functools import partial

from engine.decision.inputs import Group, parameter_groups, start_scaled
from engine.decision.options import FromRegulation, replicates_setting
from engine.decision.scoring import objectives_of
from engine.decision.trials import Mean, Trial, check_work, means_of
from engine.errors import InputError
from engine.projection.arrays import Array
from engine.study import Objective, Study
from engine.study.fields import Name, setting
from engine.work import Mapper, in_process

_MULTIPLIERS = ("skill", "harvest_taste", "catchability_scale")


class TornadoOptions(FromRegulation):
    hypothesis: Name | None = setting("Hypothesis", "Empty means the weighted mean of all.", None)
    change: float = setting("Change in each parameter", default=0.1, unit="share", gt=0, le=0.9)
    apart: bool = setting(
        "Move each population and area apart", "Otherwise a parameter moves in all of them at once.", False,
        expert=True,
    )  # fmt: skip
    replicates: int = replicates_setting()

    def check(self, study: Study) -> None:
        super().check(study)
        cases = 2 * len(parameter_groups(study, self.apart)) + 1
        check_work(study, self.replicates, cases, cases)


@dataclass(frozen=True)
class Bar:
    """Changes from the base, on paired replicates. A side is empty if it makes a stock impossible."""

    path: str
    label: str
    down: dict[str, Mean]
    up: dict[str, Mean]
    limited: bool  # The parameter met one of its limits, and so moved by less.

    def swing(self, objective: str) -> float:
        ends = [0.0, *(side[objective].value or 0 for side in (self.down, self.up) if side)]
        return max(ends) - min(ends)


@dataclass(frozen=True)
class Tornado:
    objectives: list[Objective]
    base: dict[str, Mean]
    bars: list[Bar]
    at_zero: list[str]  # Parameters that no percentage can move.
    warnings: list[str]

    def widest_first(self, objective: str) -> list[Bar]:
        return sorted(self.bars, key=lambda bar: -bar.swing(objective))


def sensitivity(study: Study, options: TornadoOptions, mapper: Mapper = in_process) -> Tornado:
    options.check(study)
    objectives = objectives_of(study)
    trial = replace(
        Trial.of(study, objectives, options.replicates, options.hypothesis), choices=[options.regulation]
    )
    groups: dict[str, Group] = {}
    for settled in trial.studies:
        for path, group in parameter_groups(settled, options.apart).items():
            groups[path] = Group(group.label, groups.get(path, Group("", [])).places + group.places)
    groups = {path: group for path, group in groups.items() if not _unused_multiplier(group)}
    moving = {path: group for path, group in groups.items() if any(p.value.value for p in group.places)}
    factors = (1 - options.change, 1 + options.change)
    tasks = [
        replace(trial, starter=partial(start_scaled, path, options.apart, factor))
        for path in moving
        for factor in factors
    ]
    answers = mapper(_possible_samples, [trial, *tasks])
    base = next(answers)
    if isinstance(base, InputError):
        raise base
    bars, warnings = [], []
    for path, group in moving.items():
        sides = [next(answers) for _ in factors]
        warnings += [
            f"{group.label} was not moved: {one.cause}" for one in sides if isinstance(one, InputError)
        ]
        down, up = ({} if isinstance(one, InputError) else means_of(objectives, one - base) for one in sides)
        limited = any(
            not place.limits[0] <= place.value.value * factor <= place.limits[1]
            for place in group.places
            for factor in factors
        )
        bars.append(Bar(path, group.label, down, up, limited))
    at_zero = [group.label for path, group in groups.items() if path not in moving]
    return Tornado(objectives, means_of(objectives, base), bars, at_zero, warnings)


def _unused_multiplier(group: Group) -> bool:
    """Left at 1, it would only repeat the bar of the parameter that it multiplies."""
    return all(one.steps[-1] in _MULTIPLIERS and one.value.value == 1 for one in group.places)


def _possible_samples(trial: Trial) -> Array | InputError:
    """One change that makes a stock impossible should not cost the user all the other bars."""
    try:
        return trial.by_objective(trial.samples())[0]
    except InputError as error:
        return error
