"""Applies a regulation year by year: the rules in force change with the year, and with each replicate's
surveys.
"""

import numpy as np

from engine.projection.arrays import Array
from engine.projection.model import Model
from engine.projection.state import State
from engine.projection.tally import Tally
from engine.projection.triggers import Surveys
from engine.projection.year import RulesInForce, live_year
from engine.study import Regulation, Trigger


class Manager:
    def __init__(self, model: Model, regulation: Regulation) -> None:
        self._model, self._rules, self._triggers = model, regulation.rules, regulation.triggers
        self._ready: dict[tuple[int, ...], RulesInForce] = {}

    def _in_force(self, year: int, set_off: list[Trigger]) -> RulesInForce:
        chosen = tuple(
            position
            for position, rule in enumerate(self._rules)
            if rule.in_force(year) and (rule.when is None or rule.when in set_off)
        )
        if chosen not in self._ready:
            self._ready[chosen] = RulesInForce(self._model, [self._rules[position] for position in chosen])
        return self._ready[chosen]

    def run_year(
        self,
        state: State,
        surveys: Surveys,
        year: int,
        strength: Array,
        tally: Tally | None,
        watch: bool = False,
    ) -> None:
        """`watch` records the year for triggers that a later regulation may hold."""
        model, watch = self._model, watch or bool(self._triggers)
        if watch and tally is None:
            tally = Tally.empty(model)
        if not self._triggers:
            live_year(model, state, self._in_force(year, []), year, strength, tally, watch)
        elif tally:
            self._run_each_case(state, surveys, year, strength, tally)
        if watch and tally:
            surveys.record(year, tally)

    def _run_each_case(
        self, state: State, surveys: Surveys, year: int, strength: Array, tally: Tally
    ) -> None:
        """Runs the year under each set of triggers that occurs; a replicate keeps its own outcome."""
        model, triggers, opening = self._model, self._triggers, state.copy()
        case_of = sum(
            surveys.check(trigger, model, year).astype(int) << bit for bit, trigger in enumerate(triggers)
        )
        for case in np.unique(case_of):
            rules = self._in_force(year, [trigger for bit, trigger in enumerate(triggers) if case >> bit & 1])
            outcome, report = opening.copy(), Tally.empty(model, tally.length_bins)
            live_year(model, outcome, rules, year, strength, report, watch=True)
            state.adopt(outcome, case_of == case)
            tally.adopt(report, case_of == case)
