"""From projections to a choice: runs, the decision table, and the tools that compare regulations."""

from engine.decision.amendments import with_rule, with_rules
from engine.decision.calibration import HistoryRequest, fit_to_history, start_from_fit
from engine.decision.information import Information, InformationOptions, value_of_information
from engine.decision.maps import Map, MapOptions, metric_map
from engine.decision.per_recruit import PerRecruit, PerRecruitOptions, per_recruit_curves
from engine.decision.previews import preview
from engine.decision.ranking import Ranking
from engine.decision.recovery import years_to_recovery
from engine.decision.results import Figure, Results, Series
from engine.decision.scoring import Scale, objectives_of
from engine.decision.search import Search, SearchOptions, search_regulations
from engine.decision.simulation import simulate
from engine.decision.steps import StepOptions, Steps, small_steps
from engine.decision.sustain import Ceilings, EffortOptions, sustainable_effort
from engine.decision.table import DecisionTable, decision_table, risk_tables
from engine.decision.tornado import Tornado, TornadoOptions, sensitivity

__all__ = [
    "Ceilings",
    "DecisionTable",
    "EffortOptions",
    "Figure",
    "HistoryRequest",
    "Information",
    "InformationOptions",
    "Map",
    "MapOptions",
    "PerRecruit",
    "PerRecruitOptions",
    "Ranking",
    "Results",
    "Scale",
    "Search",
    "SearchOptions",
    "Series",
    "StepOptions",
    "Steps",
    "Tornado",
    "TornadoOptions",
    "decision_table",
    "fit_to_history",
    "metric_map",
    "objectives_of",
    "per_recruit_curves",
    "preview",
    "risk_tables",
    "search_regulations",
    "sensitivity",
    "simulate",
    "small_steps",
    "start_from_fit",
    "sustainable_effort",
    "value_of_information",
    "with_rule",
    "with_rules",
    "years_to_recovery",
]
