"""One of the decision tools, on a frozen study."""

from typing import Any

from app.charts.decision import View, tell
from engine.decision.tools import tool_named
from engine.study import parse_study
from engine.work import Mapper


def run(payload: dict[str, Any], mapper: Mapper) -> dict[str, Any]:
    """The tool's result, headed by its plain sentence."""
    tool, study = tool_named(payload["tool"]), parse_study(payload["study"])
    options = tool.checked(study, payload["options"])
    result = tool.use(study, options, mapper)
    return {"summary": tell(tool.name, result, View(study, options)).sentence} | vars(result)
