"""One meeting: its link, its result so far, and the presenter's controls."""

from typing import Any

from dash import Output, html

from app.charts import options as words
from app.charts import room
from app.dashboard import ui
from app.dashboard.kept import Kept
from app.dashboard.page import Visit
from app.dashboard.pages.meetings import controls, live, parts
from app.dashboard.ui.report import report_buttons
from app.services.context import Context, Permission
from app.services.meeting_links import Link
from app.services.meetings import Meeting
from engine.decision.consequences import Option


def layout(ctx: Context, visit: Visit) -> Any:
    meeting, link = live.read(ctx, visit.parts[0])
    actions: list[Any] = [report_buttons(meeting.id, meeting.units, "meetings")]
    found = html.Div(_findings(meeting), id="meeting-findings", className="hw-stack")
    if link:
        actions.append(ui.link_button("Present", f"/present/{meeting.id}", icon="presentation", primary=True))
    about = f"{meeting.study_name}. Opened {ui.moment(meeting.created_at)} by {meeting.created_by}."
    return [
        ui.header(meeting.question, about, actions),
        ui.split(controls.layout(ctx, meeting, link, Kept(visit)), found) if link else found,
        live.clock("meeting", meeting, link, 1500),
    ]


def _findings(meeting: Meeting) -> list[Any]:
    state = f"{room.counted(meeting.ballots)}. The vote is {'open' if meeting.vote_open else 'closed'}."
    return [
        ui.section("What the room wants", html.P(state, role="status"), *_result(meeting)),
        ui.section("The options", _options(meeting), *ui.cautions([], meeting.notes)),
    ]


def _result(meeting: Meeting) -> list[Any]:
    agenda, tally = meeting.agenda, meeting.result
    if tally is None:
        return [ui.muted(room.TOO_FEW)]
    figure, weights = room.scores_figure(agenda, tally), room.weights_table(agenda, tally)
    files = [
        ui.download_link(label, f"/api/v1/meetings/{meeting.id}/export?format={form}")
        for label, form in (("CSV", "csv"), ("Excel", "xlsx"))
    ]
    return [
        ui.lead(room.winner_sentence(agenda, tally, meeting.equal_groups)),
        None if figure is None else ui.chart(figure, "Scores", height=90 + 36 * len(agenda.options)),
        parts.table(room.ranking_table(agenda, tally), "Ranks by group"),
        ui.muted(room.ranking_note(agenda, tally)),
        html.H3("Common ground"),
        html.P(room.common_ground_sentence(agenda, tally)),
        parts.table(room.acceptance_table(agenda, tally), "What each group can accept"),
        ui.muted(room.acceptance_note(meeting.tolerance)),
        html.H3("What would change the winner"),
        *map(html.P, room.firmness_sentences(agenda, tally)),
        weights and parts.table(weights, "Weights by group"),
        ui.row(*files),
    ]


def _options(meeting: Meeting) -> Any:
    agenda, sources = meeting.agenda, {source.option: source for source in meeting.sources}
    colours = words.colours(agenda)
    outcomes = words.outcomes_table(agenda, meeting.units)

    def named(option: Option) -> html.Div:
        link = ui.link(ui.coloured(option.name, colours[option.name]), f"/runs/{sources[option.name].run_id}")
        rules = ui.muted(". ".join(words.own_rules(option, agenda.options)))
        return html.Div([link, rules], className="hw-named-option")

    rows = [[named(one), *cells[1:]] for one, cells in zip(agenda.options, outcomes.rows, strict=True)]
    shared = words.shared_rules(agenda.options)
    return ui.stack(
        ui.table(outcomes.columns, rows, label="Options"),
        ui.muted(f"In every option: {'. '.join(shared)}.") if shared else None,
        *parts.waiting(meeting),
    )


def _redraw(ctx: Context, meeting: Meeting, link: Link | None, in_full: bool) -> list[Any]:
    if link:
        controls.refresh(ctx, meeting, link)
    return [_findings(meeting)]


live.follow("meeting", [Output("meeting-findings", "children")], _redraw, Permission.VIEW)
