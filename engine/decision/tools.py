"""The decision tools by name. The page, the API and the command line are all driven by this list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from engine.decision.information import Information, InformationOptions, value_of_information
from engine.decision.maps import Map, MapOptions, metric_map
from engine.decision.options import Options
from engine.decision.per_recruit import PerRecruit, PerRecruitOptions, per_recruit
from engine.decision.search import Search, SearchOptions, search
from engine.decision.steps import StepOptions, Steps, small_steps
from engine.decision.sustain import Ceilings, EffortOptions, sustainable_effort
from engine.decision.tornado import Tornado, TornadoOptions, tornado
from engine.errors import InputError
from engine.study import Study, parse_part
from engine.study.reading import suggest
from engine.work import Mapper


@dataclass(frozen=True)
class Tool:
    name: str
    title: str
    question: str
    options: type[Options]
    run: Callable[[Study, Any, Mapper], Any]
    result: type

    def checked(self, study: Study, options: Any) -> Options:
        """Options from plain data, refused now if the tool would refuse them."""
        parsed = parse_part(self.options, options)
        parsed.check(study)
        return parsed


# fmt: off
TOOLS = {tool.name: tool for tool in (
    Tool("search", "Search", "Is there a better regulation than any we have thought of?",
         SearchOptions, search, Search),
    Tool("steps", "Small steps", "What does one more fish, one more centimetre or one more week do?",
         StepOptions, small_steps, Steps),
    Tool("map", "Map", "How does a result change over two inputs at once?",
         MapOptions, metric_map, Map),
    Tool("effort", "Most effort", "How much fishing can each regulation sustain?",
         EffortOptions, sustainable_effort, Ceilings),
    Tool("per-recruit", "Per recruit", "What yield and spawning potential does one recruit give?",
         PerRecruitOptions, per_recruit, PerRecruit),
    Tool("tornado", "Sensitivity", "Which parameters move the results most?",
         TornadoOptions, tornado, Tornado),
    Tool("information", "What to measure", "Which unknown would most change the choice if it were measured?",
         InformationOptions, value_of_information, Information),
)}
# fmt: on


def tool_named(name: str) -> Tool:
    if name not in TOOLS:
        raise InputError(f"There is no tool “{name}”.", suggest(name, TOOLS))
    return TOOLS[name]
