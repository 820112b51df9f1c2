"""Applies a regulation. The rules in force change with the year, and with each replicate's surveys."""

import numpy as np

from engine.projection.arrays import Array
from engine.projection.model import Model
from engine.projection.state import State
from engine.projection.tally import Tally
from engine.projection.triggers import Surveys
from engine.projection.year import RulesInForce, live_year
from engine.study import Regulation, Trigger
from engine.study.rules import AnyRule


class Manager:
    """Of one regulation, or of several abreast that have no triggers."""

    def __init__(self, model: Model, *regulations: Regulation) -> None:
        self._model, self._triggers = model, regulations[0].triggers
        self._rules = [regulation.rules for regulation in regulations]
        self._changing = [
            rule
            for rules in self._rules
            for rule in rules
            if not (rule.from_year is rule.to_year is rule.when is None)
        ]
        self._ready: dict[tuple[bool, ...], RulesInForce] = {}

    def _in_force(self, year: int, set_off: list[Trigger]) -> RulesInForce:
        def holds(rule: AnyRule) -> bool:
            return rule.in_force(year) and (rule.when is None or rule.when in set_off)

        case = tuple(map(holds, self._changing))
        if case not in self._ready:
            self._ready[case] = RulesInForce(self._model, [list(filter(holds, own)) for own in self._rules])
        return self._ready[case]

    def run_year(
        self,
        state: State,
        surveys: Surveys,
        year: int,
        strength: Array,
        tally: Tally | None,
        surveyed: bool = False,
    ) -> None:
        """`surveyed` records the year for the triggers that a later regulation may hold."""
        if self._triggers:
            self._run_each_case(state, surveys, year, strength, tally)
        else:
            live_year(self._model, state, self._in_force(year, []), year, strength, tally, surveyed)
        if surveyed or self._triggers:
            surveys.record(year, self._model, state)

    def _run_each_case(
        self, state: State, surveys: Surveys, year: int, strength: Array, tally: Tally | None
    ) -> None:
        """Runs the year under each set of triggers that occurs; a replicate keeps its own outcome."""
        model, triggers = self._model, self._triggers
        case_of = sum(
            surveys.check(trigger, model, year).astype(int) << bit for bit, trigger in enumerate(triggers)
        )

        def run(case: int, state: State, tally: Tally | None) -> tuple[State, Tally | None]:
            rules = self._in_force(year, [trigger for bit, trigger in enumerate(triggers) if case >> bit & 1])
            live_year(model, state, rules, year, strength, tally, surveyed=True)
            return state, tally

        first, *others = np.unique(case_of).tolist()
        outcomes = [run(case, state.copy(), tally and tally.copy()) for case in others]
        run(first, state, tally)
        for case, (outcome, report) in zip(others, outcomes, strict=True):
            state.adopt(outcome, case_of == case)
            if tally and report:
                tally.adopt(report, case_of == case)
