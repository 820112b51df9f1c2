"""Estimators: a tidy table in, values with their uncertainty out.

Each method is one module in a sub-package, holding a `Method` named `METHOD`. The command line, the API and
the pages are driven by those declarations, so adding the module is all it takes to add a method.
The server imports this core as it starts, so the core imports pandas only where it is needed.
"""

from engine.estimators.declaration import FurtherTable, Method, Options
from engine.estimators.registry import find_method, methods
from engine.estimators.result import Convergence, Estimate, Fit, Table, Value
from engine.estimators.runner import estimate
from engine.estimators.sample import Sample
from engine.estimators.using import Used, use_in_fishery

__all__ = [
    "Convergence",
    "Estimate",
    "Fit",
    "FurtherTable",
    "Method",
    "Options",
    "Sample",
    "Table",
    "Used",
    "Value",
    "estimate",
    "find_method",
    "methods",
    "use_in_fishery",
]
