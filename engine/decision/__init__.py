"""From projections to a choice: runs, the decision table, and the tools that compare regulations."""

from engine.decision.amendments import with_rule, with_rules
from engine.decision.previews import preview
from engine.decision.ranking import Ranking, years_to_recovery
from engine.decision.results import Figure, Results, Series
from engine.decision.scoring import Scale, objectives_of
from engine.decision.simulation import simulate
from engine.decision.table import DecisionTable, decision_table, risk_tables

__all__ = [
    "DecisionTable",
    "Figure",
    "Ranking",
    "Results",
    "Scale",
    "Series",
    "decision_table",
    "objectives_of",
    "preview",
    "risk_tables",
    "simulate",
    "with_rule",
    "with_rules",
    "years_to_recovery",
]
