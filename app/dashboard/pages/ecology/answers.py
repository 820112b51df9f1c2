"""The answer to what is asked. Every control changes what is asked, and one callback answers it."""

from typing import Any

from dash import Input, Output, State
from pydantic import BaseModel

from app.charts.fit_units import estimate_in, fit_in
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, remember, units
from app.dashboard.estimates.addresses import estimate_address
from app.dashboard.estimates.groups import group_chooser
from app.dashboard.estimates.view import fit_view, survey_warnings
from app.dashboard.kept import as_kept, keep
from app.dashboard.pages.ecology.sources import ASKED, FURTHER, Source
from app.dashboard.pages.ecology.tools import Tool, find_tool
from app.services import ecology, ecology_examples, estimates, jobs
from app.services.context import Context
from engine.errors import InputError
from engine.estimators import Estimate, Fit, find_method

ANSWER, FORM, UPDATE = "ecology-answer", "ecology-form", "ecology-update"
GROUP, JOB = "ecology-group", "ecology"


class Asked(BaseModel):
    """`job` is a slow model's job once it has ended, and `turn` makes each request differ from the last."""

    tool: str
    source: Source
    options: dict[str, Any]
    group: str = ""
    job: str | None = None
    turn: int = 0

    def again(self, **changes: Any) -> dict[str, Any]:
        return self.model_copy(update={"turn": self.turn + 1, **changes}).model_dump()


def _shown(fit: Fit) -> list[Any]:
    return fit_view(fit_in(fit, units()))


def _slow_model(ctx: Context, tool: Tool, asked: Asked) -> Any:
    job = jobs.get(ctx, asked.job) if asked.job else ecology.existing_job(ctx, tool.name, asked.options)
    if job is None and not ctx.can(ecology.STARTS_JOBS):
        return ui.notice(
            "This runs as a job, and nobody has run it with these inputs. A biologist or manager can."
        )
    job = job or ecology.start(ctx, tool.name, asked.options)
    return _unless_done(job) or _shown(ecology.result(ctx, job.id))


def _unless_done(job: jobs.Job) -> list[Any]:
    if not job.finished:
        return [ui.job_progress(JOB, job.id)]
    if job.status == "cancelled":
        return [ui.notice("This was cancelled. Press the button under the inputs to start it again.")]
    return [ui.notice(job.error, "error")] if job.error else []


def _method(ctx: Context, tool: Tool, asked: Asked) -> Any:
    if not asked.source.survey:
        return _groups(ecology_examples.estimate(ctx, tool.name, asked.options), asked.group)[1]
    if not asked.source.estimate:
        return ui.empty("Ready to estimate", "Check the inputs, then press Estimate.", icon="leaf")
    stored = estimates.get(ctx, asked.source.estimate)
    if waiting := _unless_done(jobs.get(ctx, stored.id)):
        return waiting
    place, view = _groups(estimates.result(ctx, stored.id), asked.group)
    label = "Use in fishery" if find_method(tool.name).uses else "Open the saved estimate"
    return [
        *view,
        ui.row(ui.link_button(label, estimate_address(stored.id, group=place), icon="arrow-right")),
    ]


def _groups(result: Estimate, asked: str) -> tuple[int, list[Any]]:
    """The group asked for, or else the one with most to show, under a list of them all."""
    result, places = estimate_in(result, units()), range(len(result.fits))
    fullest = max(places, key=lambda place: len(result.fits[place].values) * (not result.fits[place].failure))
    place = int(asked) if asked in map(str, places) else fullest
    return place, [
        group_chooser(GROUP, result, place),
        *fit_view(result.fits[place]),
        survey_warnings(result),
    ]


keep(ui.form_values(FORM, Input))


@callback(Output(ANSWER, "children"), Input(ASKED, "data"))
def answer(ctx: Context, data: dict[str, Any]) -> Any:
    asked = Asked.model_validate(data)
    tool = find_tool(asked.tool)
    try:
        match tool.kind:
            case "model":
                return _shown(ecology.run(ctx, tool.name, asked.options))
            case "slow model":
                return _slow_model(ctx, tool, asked)
            case "method":
                return _method(ctx, tool, asked)
            case "study":
                return _shown(ecology_examples.study_contrast(ctx, tool.name))
    except InputError as error:
        return ui.problem(error, tool.options)


@callback(
    Output(ASKED, "data", allow_duplicate=True),
    Input(UPDATE, "n_clicks"),
    ui.form_values(FORM),
    State(FURTHER, "id"),
    State(FURTHER, "value"),
    State(ASKED, "data"),
    prevent_initial_call=True,
)
def update(
    ctx: Context,
    _clicks: int,
    values: dict[str, Any],
    names: list[Any],
    further: list[Any],
    data: dict[str, Any],
) -> Any:
    clicked()
    asked = Asked.model_validate(data)
    tool, source = find_tool(asked.tool), asked.source
    changed = tool.changed(values, source.starting_options(ctx, tool))
    if source.survey:
        chosen = zip(names, further, strict=True)
        tables = {name["name"]: estimates.TableSource(survey_id=survey) for name, survey in chosen if survey}
        stored = estimates.start(
            ctx, source.survey, estimates.Request(method=tool.name, options=values, tables=tables)
        )
        source = Source(survey=source.survey, estimate=stored.id)
    remember(options=as_kept(changed) if changed else None, estimate=source.estimate, kept=None)
    return asked.again(options=values, source=source, job=None)


@callback(
    Output(ASKED, "data", allow_duplicate=True),
    Input(GROUP, "value"),
    State(ASKED, "data"),
    prevent_initial_call=True,
)
def choose_group(ctx: Context, group: str, data: dict[str, Any]) -> Any:
    remember(group=group)
    return Asked.model_validate(data).again(group=group)


@callback(
    Output(ASKED, "data", allow_duplicate=True),
    ui.job_finished(JOB),
    State(ASKED, "data"),
    prevent_initial_call=True,
)
def show_job(ctx: Context, _jobs: list[str], data: dict[str, Any]) -> Any:
    return Asked.model_validate(data).again(job=ui.finished_job())
