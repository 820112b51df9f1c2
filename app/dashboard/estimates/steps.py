"""The way from surveys to a fishery: what a study has from them so far, and what to estimate next."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from dash import html

from app.dashboard import ui
from app.dashboard.estimates.addresses import estimate_address, survey_address
from app.dashboard.page import address
from app.errors import NotFound
from app.services import estimates, surveys
from app.services.context import Context, Permission
from app.services.estimate_steps import STEPS, Step, still_to_take
from app.services.studies import StoredStudy
from engine.estimators import Method, Sample, find_method
from engine.estimators.suitability import suited

ORDER = (
    "Go from the top. The last two are matched to the fishery as it then stands, so they come last, "
    "and again after any change above them."
)


def ranked_methods(ctx: Context, survey_id: str) -> list[tuple[Method, str]]:
    """Each method that reads this kind of survey, with what this one lacks for it."""
    reading = surveys.get_reading(ctx, survey_id)
    return suited(estimates.list_methods(ctx, reading.kind), Sample(reading.table, str(reading.kind)))


def checklist(ctx: Context, stored: StoredStudy, survey_id: str, methods: Sequence[Method]) -> Any:
    """`methods` are those that the survey can feed. It is left out if they give a fishery nothing."""
    if not any(_method_for(step, methods) for step in STEPS):
        return None

    def line(step: Step) -> html.Li:
        method, cited = _method_for(step, methods), step.cited(stored.study)
        name = ui.link(step.title, survey_address(survey_id, method=method.name)) if method else step.title
        if cited:
            return html.Li([html.Span(name), ui.badge("From a survey", "good")])
        state = "This survey can give it" if method else f"Takes {step.takes}"
        return html.Li([html.Span(name), html.Span(state, className="hw-muted")])

    lines = html.Ol([line(step) for step in STEPS], className="estimate-steps")
    return ui.section(f"Towards the fishery of {stored.name}", own_study(ctx, stored), ui.muted(ORDER), lines)


def own_study(ctx: Context, stored: StoredStudy) -> Any:
    """Keeps a first estimate from going into an example by oversight."""
    if not stored.example:
        return None
    if ctx.can(Permission.EDIT_STUDIES):
        advice: Any = ui.link("Start a study of your own water.", "/studies/new")
    else:
        advice = "A manager can start a study of your own water."
    return ui.notice(html.P([f"“{stored.name}” is an example. ", advice]))


def onward(ctx: Context, stored: StoredStudy, estimate_id: str, use: str) -> html.Div:
    """Where to go once an estimate is in the study."""
    latest = estimates.get(ctx, estimate_id)
    following, search = _next(ctx, stored, latest, use), address("/decision", study=stored.id, tool="search")
    return ui.row(
        following,
        ui.link_button("Choose a step", survey_address(latest.survey_id, study=stored.id)),
        ui.link_button("Add another survey", address("/surveys", study=stored.id)),
        ui.link_button("Search for a regulation", search, primary=not following),
    )


def _next(ctx: Context, stored: StoredStudy, latest: estimates.StoredEstimate, use: str) -> Any:
    """The first step that an estimate at hand can take, or else a new estimate of the same survey."""
    at_hand = [latest]
    for cited in dict.fromkeys(filter(None, (step.cited(stored.study) for step in STEPS))):
        with suppress(NotFound):
            at_hand.append(estimates.get(ctx, cited))
    methods = [method for method, lacking in ranked_methods(ctx, latest.survey_id) if not lacking]
    for step in still_to_take(stored.study, use):
        label = f"Next: {step.title.lower()}{', again' * bool(step.cited(stored.study))}"
        for estimate in at_hand:
            if way := next((one for one in find_method(estimate.method).uses if one.name in step.uses), None):
                href = estimate_address(estimate.id, study=stored.id, use=way.name)
                return ui.link_button(label, href, icon="arrow-right", primary=True)
        if (method := _method_for(step, methods)) and not method.tables:
            href = survey_address(latest.survey_id, method=method.name, study=stored.id)
            return ui.link_button(label, href, icon="arrow-right", primary=True)
    return None


def _method_for(step: Step, methods: Sequence[Method]) -> Method | None:
    return next((method for method in methods if any(use.name in step.uses for use in method.uses)), None)
