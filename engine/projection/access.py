"""Open water and open days, the effort that closures displace, and caps on effort."""

import numpy as np

from engine.projection.arrays import TINY, Array, Mask
from engine.projection.model import Model
from engine.projection.reach import Reach, named
from engine.projection.seasons import Step
from engine.study.conflicts import days_of
from engine.study.rules import Closure, Effort, EffortCap, OpenDates


class Access:
    """Where anglers may fish in one season, and how much they would like to."""

    def __init__(self, model: Model, step: Step, reach: Reach) -> None:
        fishery, angling = model.fishery, model.angling
        days = step.effort_by_day / step.effort_share
        closed = np.zeros((len(fishery.areas), len(days)))
        displaced = []
        closures: list[tuple[OpenDates | Closure, Mask]] = [*reach.of(OpenDates), *reach.of(Closure)]
        for rule, cells in sorted(closures, key=lambda pair: -getattr(pair[0], "share", 1)):
            newly = np.maximum(getattr(rule, "share", 1) * np.outer(cells.any(0), days_of(rule)) - closed, 0)
            closed += newly
            if rule.displaced:
                displaced.append(
                    (rule.displaced * (newly @ days), named(rule.displaced_to, fishery.area_names))
                )
        self.open_by_day = (1 - closed) * days  # [area, day]
        self.open = self.open_by_day.sum(1, keepdims=True) if closures else np.ones((len(closed), 1))

        # Hours fished in the season for each hour that anglers would spend in a year: [to, from].
        popularity = np.array([area.effort_hours.value for area in fishery.areas]) + TINY
        moved = [lost * _destinations(popularity * self.open[:, 0] * allowed) for lost, allowed in displaced]
        self._fished = step.effort_share * (np.diag(self.open[:, 0]) + sum(moved))

        usual, least = angling.effort_hours, angling.other_effort_hours
        self.set_by_rule: Mask | None = None
        for effort, cells in reach.of(Effort):
            there = np.asarray(cells.any(0))[:, None]
            if effort.hours is None:
                usual, least = (
                    np.where(there, hours * (effort.scale or 0), hours) for hours in (usual, least)
                )
            else:
                stated = named(effort.areas, fishery.area_names)[:, None]
                usual = np.where(
                    there, effort.hours * angling.popularity / (angling.popularity * stated).sum(0), usual
                )
                self.set_by_rule = there if self.set_by_rule is None else there | self.set_by_rule
        self.usual_hours, self.least_hours = usual * angling.type_share, least * angling.type_share

        self._caps = []
        for cap, cells in reach.of(EffortCap):
            covered = sum(
                other.effort_share for other in model.steps if other.season in (cap.seasons or [other.season])
            )
            self._caps.append((cells.any(0, keepdims=True).T, cap.hours * step.effort_share / covered))

    def hours_fished(self, wished_hours: Array) -> tuple[Array, Array]:
        """The season's hours by [type, area, replicate], and the share of each area's wish that was met."""
        hours, served = self._fished @ wished_hours, self.open
        for areas, most in self._caps:
            allowed = np.where(areas, np.minimum(most / np.maximum((hours * areas).sum((0, 1)), TINY), 1), 1)
            hours, served = hours * allowed, served * allowed
        return hours, served


def _destinations(appeal: Array) -> Array:
    """[to, from]. Anglers go to other open areas; failing those, to what is still open of their own."""
    elsewhere = appeal[:, None] * (1 - np.eye(len(appeal)))
    choices = np.where(elsewhere.sum(0) > 0, elsewhere, np.diag(appeal))
    return choices / np.maximum(choices.sum(0), TINY**2)
