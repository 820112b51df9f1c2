"""The way from surveys to a fishery: what a study has from them so far, and what to estimate next."""

from contextlib import suppress
from typing import Any

from dash import html

from app.dashboard import ui
from app.dashboard.estimates.addresses import estimate_address, survey_address
from app.dashboard.page import address
from app.errors import NotFound
from app.services import estimates, surveys
from app.services.context import Context, Permission
from app.services.estimate_steps import STEPS, Step, suggested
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


def checklist(ctx: Context, stored: StoredStudy, survey_id: str, ranked: list[tuple[Method, str]]) -> Any:
    """It is left out if the survey gives a fishery nothing."""
    if not (methods := _suggested(ctx, survey_id, ranked)):
        return None

    def line(step: Step) -> html.Li:
        method, cited = methods.get(step), step.cited(stored.study)
        name = ui.link(step.title, _setting_up(survey_id, step, method, stored)) if method else step.title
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


def onward(ctx: Context, stored: StoredStudy, estimate_id: str, remaining: list[Step]) -> html.Div:
    """Where to go once an estimate is in the study."""
    latest = estimates.get(ctx, estimate_id)
    following, search = (
        _next(ctx, stored, latest, remaining),
        address("/decision", study=stored.id, tool="search"),
    )
    return ui.row(
        following,
        ui.link_button("Choose a step", survey_address(latest.survey_id, study=stored.id)),
        ui.link_button("Add another survey", address("/surveys", study=stored.id)),
        ui.link_button("Search for a regulation", search, primary=not following),
    )


def _next(ctx: Context, stored: StoredStudy, latest: estimates.StoredEstimate, remaining: list[Step]) -> Any:
    """The first step that an estimate at hand can take, or else a new estimate of the same survey."""
    at_hand = [latest]
    for cited in dict.fromkeys(filter(None, (step.cited(stored.study) for step in STEPS))):
        with suppress(NotFound):
            at_hand.append(estimates.get(ctx, cited))
    methods = _suggested(ctx, latest.survey_id, ranked_methods(ctx, latest.survey_id))
    for step in remaining:
        places = [
            estimate_address(estimate.id, study=stored.id, use=way)
            for estimate in at_hand
            if (way := step.use_of(find_method(estimate.method)))
        ]
        if step in methods:
            places.append(_setting_up(latest.survey_id, step, methods[step], stored))
        if places:
            label = f"Next: {step.title.lower()}{', again' * bool(step.cited(stored.study))}"
            return ui.link_button(label, places[0], icon="arrow-right", primary=True)
    return None


def _suggested(ctx: Context, survey_id: str, ranked: list[tuple[Method, str]]) -> dict[Step, Method]:
    return suggested([method for method, lacking in ranked if not lacking], surveys.get(ctx, survey_id).kind)


def _setting_up(survey_id: str, step: Step, method: Method, stored: StoredStudy) -> str:
    return survey_address(survey_id, method=method.name, step=step.use_of(method), study=stored.id)
