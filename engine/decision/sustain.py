"""The most effort that each regulation can sustain before a risk passes a limit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.decision.amendments import with_effort_times
from engine.decision.options import Options, measure, replicates_setting
from engine.decision.scoring import unwanted
from engine.decision.trials import Mean, Trial, check_work, mean_of, rule_hypotheses
from engine.study import Study
from engine.study.fields import Name, setting
from engine.work import Mapper, in_process

_FIRST_ROUND = [0.0, *(2.0**power for power in range(-4, 6))]
_ROUNDS, _CUTS = 2, 5  # Each later round cuts the interval that holds the limit into six.


class EffortOptions(Options):
    risk: Literal["p_spr_below", "p_collapse"] = setting("Risk", default="p_spr_below")
    limit: float = setting("Highest risk allowed", default=0.1, unit="share", ge=0, lt=1)
    populations: list[Name] = setting(
        "For each of", "Empty means every population but those that an objective wants fewer of.", [],
        names="populations",
    )  # fmt: skip
    regulations: list[Name] = setting("Regulations", "Empty means all.", [], names="regulations")
    replicates: int = replicates_setting()

    def check(self, study: Study) -> None:
        super().check(study)
        count = len(self.regulations or study.regulations)
        check_work(study, self.replicates, count * (len(_FIRST_ROUND) + _ROUNDS * _CUTS))


@dataclass(frozen=True)
class Level:
    times: float  # Of the regulation's usual effort. Anglers who answer to the fishing still do.
    hours: Mean  # Fished in a mean year.
    risk: Mean
    population: str  # The one at most risk.


@dataclass(frozen=True)
class Ceiling:
    regulation: str
    usual: Level
    most: Level | None  # None if the risk is too high even with no fishing.
    unbounded: bool  # The risk stays within the limit at the highest effort tried, which is `most`.
    hours_range: tuple[float, float] | None  # If the risk were two errors higher, or lower.
    levels: list[Level]


@dataclass(frozen=True)
class Ceilings:
    populations: list[str]
    regulations: list[Ceiling]
    warnings: list[str]


def sustainable_effort(study: Study, options: EffortOptions, mapper: Mapper = in_process) -> Ceilings:
    options.check(study)
    everyone = study.fishery.population_names
    wanted_stocks = [name for name in everyone if name not in unwanted(study)]
    populations = options.populations or wanted_stocks or everyone
    watched = [measure(study, "effort"), *(measure(study, options.risk, name) for name in populations)]
    trial = Trial.of(study, watched, options.replicates)

    levels: dict[str, list[Level]] = {name: [] for name in options.regulations or study.regulation_names}
    wanted = [(name, times) for name in levels for times in _FIRST_ROUND]
    for share in (0.5, *[0.5 / _ROUNDS] * _ROUNDS):
        choices = [with_effort_times(study.regulation(name), times) for name, times in wanted]
        for (name, times), own in zip(
            wanted, trial.sample(choices, mapper, share) if wanted else (), strict=True
        ):
            worst = int(own[1:].mean(1).argmax())
            levels[name].append(Level(times, mean_of(own[0]), mean_of(own[1 + worst]), populations[worst]))
        wanted = []
        for name, tried in levels.items():
            tried.sort(key=lambda level: level.times)
            if 0 < (over := _first_over(tried, options.limit)) < len(tried):
                cuts = np.linspace(tried[over - 1].times, tried[over].times, _CUTS + 2)[1:-1]
                wanted += [(name, times) for times in cuts.tolist()]
    warnings = [warning for name in levels for warning in rule_hypotheses(study, name)]
    return Ceilings(
        populations, [_ceiling(name, own, options.limit) for name, own in levels.items()], warnings
    )


def _risk(level: Level, errors: float = 0) -> float:
    return (level.risk.value or 0) + errors * (level.risk.se or 0)


def _first_over(levels: list[Level], limit: float, errors: float = 0) -> int:
    return next((at for at, level in enumerate(levels) if _risk(level, errors) > limit + 1e-12), len(levels))


def _ceiling(name: str, levels: list[Level], limit: float) -> Ceiling:
    def hours_at_limit(errors: float) -> float:
        over = _first_over(levels, limit, errors)
        around = levels[max(over - 1, 0) : over + 1]
        return float(
            np.interp(limit, [_risk(one, errors) for one in around], [one.hours.value or 0 for one in around])
        )

    over, usual = _first_over(levels, limit), next(level for level in levels if level.times == 1)
    most, spread = levels[over - 1] if over else None, None
    if most and over < len(levels):
        ends = [hours_at_limit(2), hours_at_limit(-2), most.hours.value or 0]
        spread = (min(ends), max(ends))
    return Ceiling(name, usual, most, over == len(levels), spread, levels)
