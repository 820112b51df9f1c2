"""The schema of a study, and the ways to read, change, compare and describe one."""

from engine.study.anglers import Anglers, AnglerType
from engine.study.booklet import booklet_lines, describe_regulation, describe_rule
from engine.study.differences import Difference, describe_parameter, differences
from engine.study.editing import (
    add_draws,
    parse_assignment,
    rename,
    set_by_hypotheses,
    set_values,
    under_hypothesis,
)
from engine.study.fields import Parameter
from engine.study.fishery import Area, Fishery, History, JointDraws, Movement, PastYear, Season
from engine.study.metrics import METRICS, Metric
from engine.study.objectives import Lever, Objective, SearchSpace
from engine.study.paths import Place, find, get_value, parameters
from engine.study.population import Population
from engine.study.reading import parse_part, parse_study, read_study, study_data, write_study
from engine.study.rules import (
    CURRENT,
    Bag,
    Closure,
    Effort,
    EffortCap,
    Gear,
    Habitat,
    Kill,
    Length,
    OpenDates,
    Quota,
    Regulation,
    Release,
    Removal,
    Rule,
    Stocking,
    Trigger,
)
from engine.study.schema import ALL, EXPECTED, FORMAT, Hypothesis, Projection, Study
from engine.study.size import check_size

__all__ = [
    "ALL",
    "CURRENT",
    "EXPECTED",
    "FORMAT",
    "METRICS",
    "AnglerType",
    "Anglers",
    "Area",
    "Bag",
    "Closure",
    "Difference",
    "Effort",
    "EffortCap",
    "Fishery",
    "Gear",
    "Habitat",
    "History",
    "Hypothesis",
    "JointDraws",
    "Kill",
    "Length",
    "Lever",
    "Metric",
    "Movement",
    "Objective",
    "OpenDates",
    "Parameter",
    "PastYear",
    "Place",
    "Population",
    "Projection",
    "Quota",
    "Regulation",
    "Release",
    "Removal",
    "Rule",
    "SearchSpace",
    "Season",
    "Stocking",
    "Study",
    "Trigger",
    "add_draws",
    "booklet_lines",
    "check_size",
    "describe_parameter",
    "describe_regulation",
    "describe_rule",
    "differences",
    "find",
    "get_value",
    "parameters",
    "parse_assignment",
    "parse_part",
    "parse_study",
    "read_study",
    "rename",
    "set_by_hypotheses",
    "set_values",
    "study_data",
    "under_hypothesis",
    "write_study",
]
