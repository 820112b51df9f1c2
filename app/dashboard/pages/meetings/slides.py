"""What the projector shows: one question a screen."""

from typing import Any

from dash import html

from app.charts import options as words
from app.charts import room
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.pages.meetings import parts
from app.services.meeting_links import Link
from app.services.meetings import Meeting
from engine.decision.agenda import Agenda
from engine.decision.voting import Verdict


def before_the_floor(meeting: Meeting, link: Link, network: int) -> list[list[Any]]:
    agenda = meeting.agenda
    steps = ["Join this room's Wi-Fi.", "Point your phone's camera at the code.", "Say what matters to you."]
    welcome = [
        html.H1(meeting.question),
        html.Ol([html.Li(step) for step in steps]),
        ui.muted("You need no account, and nobody sees your ballot."),
    ]
    return [
        [_beside(welcome, parts.invitation(link, network))],
        [html.H2("What are the options?"), *_options(agenda)],
        *(_objective(agenda, at, meeting.units) for at in range(len(agenda.objectives))),
        *(
            [[html.H2("What should we keep in mind?"), _list(meeting.notes, "hw-small")]]
            if meeting.notes
            else []
        ),
    ]


def after_the_floor(meeting: Meeting, link: Link, network: int) -> list[list[Any]]:
    agenda, tally = meeting.agenda, meeting.result
    count = html.P(room.counted(meeting.ballots), className="hw-count", role="status")
    voting = [
        html.H2("What matters to you?" if meeting.vote_open else "The vote is closed"),
        count,
        _ranking(agenda, tally.overall, figures=False) if tally else ui.muted(room.TOO_FEW),
    ]
    questions = ["What does the room want?", "What does each group want?", "What can every group accept?"]
    answers = _answers(meeting) or [[html.P(room.TOO_FEW)]] * 4
    return [
        [_beside(voting, parts.invitation(link, network) if meeting.vote_open else None)],
        *(
            [html.H2(question), *answer]
            for question, answer in zip([*questions, "What would change the winner?"], answers, strict=True)
        ),
    ]


def _answers(meeting: Meeting) -> list[list[Any]]:
    agenda, tally = meeting.agenda, meeting.result
    if tally is None:
        return []
    weights = room.weights_table(agenda, tally)
    return [
        [
            ui.lead(room.winner_sentence(agenda, tally, meeting.equal_groups)),
            _ranking(agenda, tally.overall),
            ui.muted(room.ranking_note(agenda, tally)),
        ],
        [
            parts.table(room.ranking_table(agenda, tally), "Ranks by group"),
            ui.muted("Groups of fewer than three are pooled. " + room.ranking_note(agenda, tally)),
        ],
        [
            ui.lead(room.common_ground_sentence(agenda, tally)),
            parts.table(room.acceptance_table(agenda, tally), "What each group can accept"),
            ui.muted(room.acceptance_note(meeting.tolerance)),
        ],
        [
            _list(room.firmness_sentences(agenda, tally)[:3]),
            weights and parts.table(weights, "Weights by group"),
        ],
    ]


def _options(agenda: Agenda) -> list[Any]:
    colours, shared = words.colours(agenda), words.shared_rules(agenda.options)
    lines = [
        html.Li(
            [
                _name(one.name, colours),
                html.Div([html.P(rule) for rule in words.own_rules(one, agenda.options)]),
            ]
        )
        for one in agenda.options
    ]
    footnote = ui.muted(f"In every option: {'. '.join(shared)}.") if shared else None
    return [_rows(lines, "hw-rules"), footnote]


def _objective(agenda: Agenda, at: int, units: Units) -> list[Any]:
    objective, colours = agenda.objectives[at], words.colours(agenda)
    found = [option.consequences[at] for option in agenda.options]
    lines = []
    for option, one, share in zip(agenda.options, found, words.bar_lengths(objective, found), strict=True):
        told = words.told(objective, one, found[0], units)
        figure = [html.Strong(told.amount), html.Span(told.difference)]
        detail = html.Div([_bar(share, colours[option.name]), ui.muted(told.chances)])
        lines.append(html.Li([_name(option.name, colours), detail, html.Div(figure, className="hw-figure")]))
    return [
        html.H2(f"{objective.name}: what would happen?"),
        ui.muted(words.meaning(objective)),
        _rows(lines),
    ]


def _ranking(agenda: Agenda, verdict: Verdict, figures: bool = True) -> html.Ul:
    colours, lines = words.colours(agenda), []
    for at in room.in_order(verdict):
        name = agenda.options[at].name
        line = [_name(name, colours, room.ordinal(verdict.ranks[at]))]
        if figures and verdict.scores:
            broken = ui.muted("Breaks a limit") if agenda.shortfalls[at] else None
            points = html.Strong(f"{'about ' * (verdict.step > 1)}{verdict.scores[at]}")
            line += [
                html.Div([_bar(verdict.scores[at] / 100, colours[name]), broken]),
                html.Div(points, className="hw-figure"),
            ]
        lines.append(html.Li(line))
    return _rows(lines, "" if figures and verdict.scores else "hw-order")


def _name(name: str, colours: dict[str, str], place: str = "") -> html.Div:
    rank = html.Span(place, className="hw-place") if place else None
    return html.Div([rank, ui.swatch(colours[name]), html.Strong(name)], className="hw-option")


def _bar(share: float, colour: str) -> html.Div:
    filled = html.Div(style={"width": f"{min(max(share, 0), 1):.1%}", "background": colour})
    return html.Div(filled, className="hw-bar")


def _rows(lines: list[html.Li], kind: str = "") -> html.Ul:
    return html.Ul(lines, className=f"hw-rows {kind}", style={"--rows": len(lines)})


def _list(sentences: list[str], kind: str = "") -> html.Ul:
    return html.Ul([html.Li(sentence) for sentence in sentences], className=f"hw-points {kind}")


def _beside(words: list[Any], code: Any) -> html.Div:
    return html.Div([html.Div(words), code], className="hw-beside")
