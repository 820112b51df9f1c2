"""The decision tools by name. The page, the API and the command line are all driven by this list."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from engine.decision.information import Information, InformationOptions, value_of_information
from engine.decision.maps import Map, MapOptions, metric_map
from engine.decision.options import Options
from engine.decision.per_recruit import PerRecruit, PerRecruitOptions, per_recruit_curves
from engine.decision.reduction import SAMPLE
from engine.decision.search import Search, SearchOptions, search_regulations
from engine.decision.simulation import simulate
from engine.decision.steps import StepOptions, Steps, small_steps
from engine.decision.sustain import Ceilings, EffortOptions, sustainable_effort
from engine.decision.tornado import Tornado, TornadoOptions, sensitivity
from engine.errors import InputError
from engine.study import CURRENT, Study, parse_part
from engine.study.drafts import narrowed
from engine.study.reading import suggest
from engine.work import Mapper, in_process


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

    def use(self, study: Study, options: Options, mapper: Mapper = in_process) -> Any:
        """The result, with the warnings that a run of the study would give ahead of the tool's own."""
        cautions = next(mapper(_cautions, [study], share=0))
        result = self.run(study, options, mapper)
        return replace(result, warnings=cautions + result.warnings)


def _cautions(study: Study) -> list[str]:
    return simulate(narrowed(study, CURRENT), min(study.projection.replicates, SAMPLE)).warnings


# fmt: off
TOOLS = {tool.name: tool for tool in (
    Tool("search", "Search", "Is there a better regulation than any we have thought of?",
         SearchOptions, search_regulations, Search),
    Tool("steps", "Small steps", "What does one more fish, one more centimetre or one more week do?",
         StepOptions, small_steps, Steps),
    Tool("map", "Map", "How does a result change over two inputs at once?",
         MapOptions, metric_map, Map),
    Tool("effort", "Most effort", "How much fishing can each regulation sustain?",
         EffortOptions, sustainable_effort, Ceilings),
    Tool("per-recruit", "Per recruit", "What yield and spawning potential does one recruit give?",
         PerRecruitOptions, per_recruit_curves, PerRecruit),
    Tool("tornado", "Sensitivity", "Which parameters move the results most?",
         TornadoOptions, sensitivity, Tornado),
    Tool("information", "What to measure", "Which unknown would most change the choice if it were measured?",
         InformationOptions, value_of_information, Information),
)}
# fmt: on


def tool_named(name: str) -> Tool:
    if name not in TOOLS:
        raise InputError(f"There is no tool “{name}”.", suggest(name, TOOLS))
    return TOOLS[name]
