"""From projections to a choice: runs, the decision table, and the tools that compare regulations."""

from engine.decision.previews import preview
from engine.decision.results import Figure, Results, Series
from engine.decision.simulation import simulate
from engine.decision.table import DecisionTable, decision_table, risk_tables

__all__ = [
    "DecisionTable",
    "Figure",
    "Results",
    "Series",
    "decision_table",
    "preview",
    "risk_tables",
    "simulate",
]
