"""Checks what a manager chose for a new meeting: its runs, objectives and regulations."""

from collections.abc import Sequence
from typing import Any

from app.charts.units import Units
from app.services import runs
from app.services._agendas import MOST_OPTIONS
from app.services.context import Context
from app.store.models.meetings import OptionRow
from engine.decision import objectives_of
from engine.decision.consequences import possible_objectives, unlike_assumptions
from engine.errors import InputError
from engine.study import CURRENT, Objective, Regulation, Study, booklet_lines, set_values
from engine.study.reading import suggest

MOST_OBJECTIVES, MOST_RUNS = 8, 8


def comparable_studies(ctx: Context, run_ids: Sequence[str]) -> dict[str, Study]:
    if not 1 <= len(run_ids) <= MOST_RUNS:
        raise InputError("A meeting is about finished runs.", f"Choose 1 to {MOST_RUNS} of them.")
    frozen = {run_id: runs.study_of(ctx, run_id) for run_id in run_ids}
    if len(versions := sorted({runs.get(ctx, run_id).version for run_id in run_ids})) > 1:
        raise InputError(
            f"These runs were made by Headwater {' and '.join(versions)}, so a comparison would be unfair.",
            "Run the older one again.",
        )
    for study in frozen.values():
        if unlike := unlike_assumptions(frozen[run_ids[0]], study):
            raise InputError(
                f"These runs differ in {'; '.join(unlike[:3])}, so a comparison would be unfair.",
                "Put the regulations into one study and run it.",
            )
    return frozen


def chosen_objectives(study: Study, chosen: Sequence[str | Objective]) -> list[Objective]:
    known = possible_objectives(study)
    for one in chosen:
        if isinstance(one, str) and one not in known:
            raise InputError(f"There is no objective “{one}”.", suggest(one, known))
    objectives = [known[one] if isinstance(one, str) else one for one in chosen] or objectives_of(study)
    if len(objectives) > MOST_OBJECTIVES:
        raise InputError("That is too many objectives to weigh.", f"Choose at most {MOST_OBJECTIVES}.")
    return set_values(study, {"objectives": objectives, "search": None}).objectives


def chosen_options(frozen: dict[str, Study], wanted: Sequence[str], units: Units) -> list[OptionRow]:
    """`current` first. A later run adds those regulations whose rules no earlier run has."""
    offered: list[tuple[int, str, Study, Regulation]] = []
    for run_id, study in frozen.items():
        for name, colour in sorted(study.regulation_colours.items(), key=lambda pair: pair[1]):
            position = max(colour, offered[-1][0] + 1) if offered else 0  # It is also the option's colour.
            offered.append((position, run_id, study, study.regulation(name)))
    names = [regulation.name for *_, regulation in offered]
    for name in wanted:
        if name not in names:
            raise InputError(f"These runs have no regulation “{name}”.", suggest(name, names))
    options: list[OptionRow] = []
    taken: list[tuple[str, Any]] = []
    for position, run_id, study, regulation in offered:
        name = regulation.name
        repeated = any(run != run_id and rules == regulation.rules for run, rules in taken)
        if repeated or (wanted and name not in (CURRENT, *wanted)):
            continue
        taken.append((run_id, regulation.rules))
        option = OptionRow(position=position, run_id=run_id, regulation=name, proposed=False)
        clashes = any(name == other.name for other in options)
        option.name = f"{name} (run {list(frozen).index(run_id) + 1})" if clashes else name
        option.rules = booklet_lines(regulation, study.fishery, units)
        options.append(option)
    if not 2 <= len(options) <= MOST_OPTIONS:
        mend = f"Choose 2 to {MOST_OPTIONS}, counting the current one."
        raise InputError(f"A meeting cannot choose among {len(options)} regulation(s).", mend)
    return options
