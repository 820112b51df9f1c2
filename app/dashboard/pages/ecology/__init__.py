"""Ecology: five questions, each with tools that open on a worked example."""

import json
from typing import Any

from dash import dcc, html

from app.dashboard import ui
from app.dashboard.kept import Kept
from app.dashboard.page import Page, Visit
from app.dashboard.pages.ecology import answers, sources
from app.dashboard.pages.ecology.tools import TABS, Tool, find_tool, tools, under
from app.services.context import Context
from engine.errors import InputError


def layout(ctx: Context, visit: Visit) -> list[Any]:
    tool = find_tool(visit.parts[0] if visit.parts else next(iter(tools())))
    tabs = {label: under(question)[0].address for question, label in TABS.items()}
    links = [ui.link(other.title, other.address, current=other is tool) for other in under(tool.question)]
    source = sources.Source.of(tool, visit.query)
    answer = ui.section(
        tool.title, sources.origin(ctx, tool, source), ui.busy(ui.muted("Working it out…"), id=answers.ANSWER)
    )
    return [
        ui.header("Ecology", tool.question),
        ui.tabs(tabs, TABS[tool.question]),
        html.Nav(links, className="ecology-tools", **ui.aria(label="Tools")),
        html.Div(
            [answer, ui.stack(_inputs(ctx, tool, source, visit), _assumptions(tool))],
            className="ecology-body ecology-study" if tool.kind == "study" else "ecology-body",
        ),
    ]


def _inputs(ctx: Context, tool: Tool, source: sources.Source, visit: Visit) -> Any:
    values = source.starting_options(ctx, tool) | _options_in(visit)
    asked = answers.Asked(tool=tool.name, source=source, options=values, group=visit.query.get("group", ""))
    state = dcc.Store(id=sources.ASKED, data=asked.model_dump())
    if tool.options is None:
        return ui.section("Go further", state, *sources.study_links(ctx, tool))
    unsent = Kept(visit).form(answers.FORM, tool.options.model_fields)
    entries = tool.options.read(values).model_dump(mode="json") | unsent
    return ui.section(
        "Inputs",
        state,
        *sources.choosers(ctx, tool, source),
        ui.model_form(answers.FORM, tool.options, entries, units=visit.units),
        ui.row(
            ui.button(
                "Estimate" if source.survey else "Update",
                answers.UPDATE,
                kind="primary",
                **ui.data(submit=""),
            ),
            ui.link_button("Start again", tool.address),
        ),
    )


def _options_in(visit: Visit) -> dict[str, Any]:
    try:
        options = json.loads(visit.query.get("options", "{}"))
    except (ValueError, RecursionError):
        options = None
    if not isinstance(options, dict):
        raise InputError(
            "The inputs in this address cannot be read.", "Copy the whole address, or open Ecology afresh."
        )
    return options


def _assumptions(tool: Tool) -> Any:
    listed = html.Ul([html.Li(line) for line in tool.assumptions], className="ecology-assumptions")
    return ui.section(
        "What this assumes", listed, ui.muted(f"Source: {tool.source}.") if tool.source else None
    )


page = Page("/ecology", "Ecology", layout, icon="leaf")
