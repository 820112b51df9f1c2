"""Open water and open days, the effort that closures displace, and caps on effort."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.projection.abreast import joined
from engine.projection.arrays import TINY, Array, Mask
from engine.projection.model import Model
from engine.projection.reach import Reach, named
from engine.projection.seasons import Step
from engine.study import Fishery
from engine.study.conflicts import days_of
from engine.study.rules import Closure, Effort, EffortCap, OpenDates


class Opening(NamedTuple):
    """What one regulation leaves open in a season. All are shares of the season's effort."""

    by_day: Array  # [area, day]
    share: Array  # [area, 1]
    displaced: Array  # [to, from, 1]


class Wish(NamedTuple):
    """The hours a year that anglers would spend under one regulation: [area, replicate]."""

    usual: Array
    least: Array
    set_by_rule: Array  # 1 where anglers' satisfaction has no say.


class Access:
    """Where anglers may fish in one season, and how much they would like to."""

    def __init__(self, model: Model, step: Step, reaches: Sequence[Reach]) -> None:
        self.openings = [_opening(model.fishery, step, reach) for reach in reaches]
        self.open = joined([opening.share for opening in self.openings], model.replicates)
        displaced = joined([opening.displaced for opening in self.openings], model.replicates)
        self._staying = step.effort_share * self.open
        self._moving = step.effort_share * displaced if displaced.any() else None

        wishes = [_wish(model, reach) for reach in reaches]
        usual, least, set_by_rule = (joined(part, model.replicates) for part in zip(*wishes, strict=True))
        self.usual_hours, self.least_hours = (hours * model.angling.type_share for hours in (usual, least))
        self.set_by_rule = set_by_rule > 0 if set_by_rule.any() else None

        self._caps = []
        for cap, cells in reaches[0].of(EffortCap):
            covered = sum(
                other.effort_share for other in model.steps if other.season in (cap.seasons or [other.season])
            )
            self._caps.append((cells.any(0, keepdims=True).T, cap.hours * step.effort_share / covered))

    def hours_fished(self, wished_hours: Array) -> tuple[Array, Array]:
        """The season's hours by [type, area, replicate], and the share of each area's wish that was met."""
        hours, served = self._staying * wished_hours, self.open
        if self._moving is not None:
            hours = hours + np.einsum("ijr,tjr->tir", self._moving, wished_hours)
        for areas, most in self._caps:
            allowed = np.where(areas, np.minimum(most / np.maximum((hours * areas).sum((0, 1)), TINY), 1), 1)
            hours, served = hours * allowed, served * allowed
        return hours, served


def _opening(fishery: Fishery, step: Step, reach: Reach) -> Opening:
    days, areas = step.effort_by_day / step.effort_share, len(fishery.areas)
    closed, losses = np.zeros((areas, len(days))), []
    closures: list[tuple[OpenDates | Closure, Mask]] = [*reach.of(OpenDates), *reach.of(Closure)]
    for rule, cells in sorted(closures, key=lambda pair: -_share_closed(pair[0])):
        newly = np.maximum(_share_closed(rule) * (cells.any(0, keepdims=True).T & days_of(rule)) - closed, 0)
        closed += newly
        if rule.displaced:
            losses.append((rule.displaced * (newly @ days), named(rule.displaced_to, fishery.area_names)))
    by_day = (1 - closed) * days
    share = by_day.sum(1, keepdims=True) if closures else np.ones((areas, 1))

    displaced = np.zeros((areas, areas))
    for lost, allowed in losses:
        popularity = np.array([area.effort_hours.value for area in fishery.areas]) + TINY
        displaced += lost * _destinations(popularity * share[:, 0] * allowed)
    return Opening(by_day, share, displaced[:, :, None])


def _share_closed(rule: OpenDates | Closure) -> float:
    return rule.share if isinstance(rule, Closure) else 1.0


def _destinations(appeal: Array) -> Array:
    """[to, from]. Anglers go to other open areas; failing those, to what is still open of their own."""
    elsewhere = appeal[:, None] * (1 - np.eye(len(appeal)))
    choices = np.where(elsewhere.sum(0) > 0, elsewhere, np.diag(appeal))
    return choices / np.maximum(choices.sum(0), TINY**2)


def _wish(model: Model, reach: Reach) -> Wish:
    angling = model.angling
    usual, least = angling.effort_hours, angling.other_effort_hours
    set_by_rule = np.zeros((len(usual), 1))
    for effort, cells in reach.of(Effort):
        there = np.asarray(cells.any(0))[:, None]
        if effort.hours is None:
            usual, least = (np.where(there, hours * (effort.scale or 0), hours) for hours in (usual, least))
        else:
            stated = named(effort.areas, model.fishery.area_names)[:, None]
            spread = angling.popularity / (angling.popularity * stated).sum(0)
            usual, set_by_rule = np.where(there, effort.hours * spread, usual), np.maximum(set_by_rule, there)
    return Wish(usual, least, set_by_rule)
