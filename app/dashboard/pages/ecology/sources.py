"""Where a tool's data come from: its worked example, or a saved survey."""

from collections.abc import Mapping
from typing import Any, Self

import dash_mantine_components as dmc
from dash import ALL, Input, State, html
from pydantic import BaseModel

from app.dashboard import ui
from app.dashboard.callbacks import callback, go_to
from app.dashboard.page import address
from app.dashboard.pages.ecology.tools import Tool, find_tool
from app.services import ecology_examples, estimates, studies, surveys
from app.services.context import Context, Permission
from engine.estimators import find_method
from engine.study.booklet import listed

ASKED = "ecology-asked"
WORKED = "worked-example"
FURTHER = {"type": "ecology-further", "name": ALL}


class Source(BaseModel):
    """With no survey it is the worked example. `estimate` is the latest made of that survey here."""

    survey: str | None = None
    estimate: str | None = None

    @classmethod
    def of(cls, tool: Tool, query: Mapping[str, str]) -> Self:
        if tool.kind != "method" or not query.get("survey"):
            return cls()
        return cls(survey=query["survey"], estimate=query.get("estimate"))

    def starting_options(self, ctx: Context, tool: Tool) -> dict[str, Any]:
        """The worked example's own options, such as its trap outage, never carry over to another survey."""
        worked = tool.kind == "method" and not self.survey
        return dict(ecology_examples.example(ctx, tool.name).options) if worked else {}


def origin(ctx: Context, tool: Tool, source: Source) -> Any:
    """Says whose numbers these are."""
    if tool.kind == "study":
        return ui.muted("An example study. Most of its values are assumed.")
    if tool.kind != "method":
        assert tool.options
        origins = {field["origin"] for field in tool.options.model_json_schema()["properties"].values()}
        marks = [mark for mark in ("published", "fitted", "assumed") if mark in origins]
        return ui.muted(f"It opens on {listed(marks)} values. The help beside each input says which.")
    if source.survey:
        return ui.row(
            ui.badge("Your survey", "good"),
            ui.link(surveys.get(ctx, source.survey).name, f"/surveys/{source.survey}"),
        )
    example = ecology_examples.example(ctx, tool.name)
    badge = (
        ui.badge("Simulated example", "warning")
        if example.simulated
        else ui.badge("Published example", "info")
    )
    return html.P([badge, f" {example.title}. {example.origin}"], className="hw-muted")


def choosers(ctx: Context, tool: Tool, source: Source) -> list[Any]:
    if tool.kind != "method":
        return []
    method = find_method(tool.name)
    sample = ui.download_link("Example file", f"/api/v1/ecology/examples/{tool.name}/file")
    if not ctx.can(Permission.READ_SURVEYS):
        return [ui.row(sample)]
    saved = surveys.list_surveys(ctx)

    def choices(kinds: Any) -> Any:
        return [{"value": survey.id, "label": survey.name} for survey in saved if survey.kind in kinds]

    own = choices(method.inputs)
    chooser = dmc.Select(
        id="ecology-survey",
        label="Survey",
        data=[{"value": WORKED, "label": "Worked example"}, *own],
        value=source.survey or WORKED,
        allowDeselect=False,
    )
    if not source.survey:
        return [chooser, ui.row(ui.link("Add a survey of your own", "/surveys"), sample)]
    used = estimates.get(ctx, source.estimate).request["tables"] if source.estimate else {}
    further = [
        dmc.Select(
            id=FURTHER | {"name": table.name},
            label=table.title,
            description=table.description,
            data=choices([table.kind]),
            value=used.get(table.name, {}).get("survey"),
            placeholder="None",
            clearable=True,
            clearButtonProps=ui.aria(label=f"Clear {table.title}"),
        )
        for table in method.tables
    ]
    return [chooser, *further]


def study_links(ctx: Context, tool: Tool) -> list[Any]:
    if tool.name not in {study.id for study in studies.list_studies(ctx)}:
        return [
            ui.muted("Start this example on the Studies page to try other rules."),
            ui.row(ui.link_button("Go to Studies", "/studies")),
        ]
    return [
        ui.muted(
            "This is an example study, as it was shipped. Open it to try other rules, or to "
            "see each value and its source."
        ),
        ui.row(
            ui.link_button("Try other rules", address("/regulations", study=tool.name), primary=True),
            ui.link_button("See the fishery", address("/fishery", study=tool.name)),
        ),
    ]


@callback(
    Input("ecology-survey", "value"),
    State(ASKED, "data"),
    needs=Permission.READ_SURVEYS,
    prevent_initial_call=True,
)
def choose_survey(ctx: Context, survey: str, asked: dict[str, Any]) -> None:
    go_to(address(find_tool(asked["tool"]).address, survey=None if survey == WORKED else survey))
