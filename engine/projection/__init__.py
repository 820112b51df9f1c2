"""The projection: one module a process, composed into a year in `year`. `arrays` states the axes."""

from engine.projection.catch_lengths import length_edges
from engine.projection.curves import Curves, population_curves
from engine.projection.run import project
from engine.projection.scopes import Scope, Scopes
from engine.projection.start import Start, start_projection
from engine.projection.today import Today, today
from engine.projection.trajectory import CAUSES_OF_DEATH, Trajectory

__all__ = [
    "CAUSES_OF_DEATH",
    "Curves",
    "Scope",
    "Scopes",
    "Start",
    "Today",
    "Trajectory",
    "length_edges",
    "population_curves",
    "project",
    "start_projection",
    "today",
]
