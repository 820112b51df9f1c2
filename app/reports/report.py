"""The report of a run, and that of a meeting."""

from collections.abc import Sequence
from datetime import date

from app.charts import options as words
from app.charts import room
from app.charts.units import Units
from app.reports import basis, sections
from app.reports.basis import Frozen
from app.reports.document import Block, Chart, Document, Grid, Heading, Paragraph, Points, ReportFormat
from app.reports.downloads import Download
from app.reports.sections import Subject
from app.reports.spreadsheets import Table
from engine.decision import Ranking, Results, objectives_of
from engine.decision.agenda import Agenda
from engine.decision.consequences import Option, consequences, joined
from engine.decision.voting import Tally
from engine.study import CURRENT, booklet_lines


def run_report(run: Frozen, results: Results, day: date, units: Units, question: str = "") -> Document:
    study = run.study
    names = sorted(study.regulation_names, key=lambda name: name != CURRENT)
    results = joined([(results, name, name) for name in names])
    ranking = Ranking(results, objectives_of(study))
    options = [
        Option(
            name,
            booklet_lines(study.regulation(name), study.fishery, units),
            consequences(ranking, name),
            study.regulation_colours[name],
        )
        for name in names
    ]
    subject = Subject(study, results, Agenda.of(ranking.objectives, options), units)
    cautions = list(dict.fromkeys([*study.notes, *results.warnings]))
    return Document(
        question.strip() or f"Which regulation is best for {study.name}?",
        f"A Headwater report on the run “{run.name}” of {_day(day)}",
        [*_opening(subject), *sections.best_by_the_study(subject), *_body(subject, cautions, [], [run])],
    )


def meeting_report(
    question: str,
    day: date,
    subject: Subject,
    cautions: list[str],
    result: list[Block],
    runs: Sequence[Frozen],
) -> Document:
    """`result` comes from `room_result`, and opens with its one sentence."""
    headline, *rest = result
    blocks = [*_opening(subject), headline, *_body(subject, cautions, rest, runs)]
    return Document(
        question, f"A Headwater report on the meeting of {_day(day)}, about {subject.study.name}", blocks
    )


def room_result(
    agenda: Agenda, tally: Tally | None, units: Units, *, vote_open: bool, equal_groups: bool, tolerance: int
) -> list[Block]:
    if tally is None:
        return [Paragraph(room.TOO_FEW, "lead")]
    sentences = [
        room.winner_sentence(agenda, tally, equal_groups),
        room.common_ground_sentence(agenda, tally),
    ]
    headline = "The vote is still open. " * vote_open + " ".join(sentences)
    swings = Table(
        ["Objective", "Worst", "Best"],
        [[one.name, one.worst, one.best] for one in words.swings(agenda, units)],
    )
    figure, weights = room.scores_figure(agenda, tally), room.weights_table(agenda, tally)
    how = "Each participant weighed the step from each objective's worst outcome to its best."
    pooling = "Head counts are in brackets, and groups of fewer than three are pooled."
    return [
        Paragraph(headline, "lead"),
        Heading("The meeting's result"),
        Grid("What was weighed", swings, how),
        *([] if figure is None else [Chart("Scores", figure, "", 0.7 + 0.3 * len(agenda.options))]),
        Grid(
            "Ranks and scores, by group",
            room.ranking_table(agenda, tally),
            f"{pooling} {room.ranking_note(agenda, tally)}",
        ),
        Grid(
            "What each group can accept",
            room.acceptance_table(agenda, tally),
            room.acceptance_note(tolerance),
        ),
        *([Grid("Weights, by group", weights.as_text())] if weights else []),
        Paragraph("What would change the winner:"),
        Points(room.firmness_sentences(agenda, tally)),
    ]


def as_file(document: Document, form: ReportFormat) -> Download:
    from app.reports.as_html import write_html  # These bring in Matplotlib.
    from app.reports.as_word import write_word

    return Download.of(document.title, form, write_word(document) if form == "docx" else write_html(document))


def _opening(subject: Subject) -> list[Block]:
    return [Paragraph(subject.study.description)] if subject.study.description else []


def _body(subject: Subject, cautions: list[str], result: list[Block], runs: Sequence[Frozen]) -> list[Block]:
    return [
        *sections.regulations(subject),
        *sections.what_would_happen(subject, cautions),
        *result,
        *sections.decision_tables(subject),
        *sections.charts(subject),
        *basis.assumptions(runs[0].study, subject.results.samples.shape[-1], subject.units),
        *basis.reproduction(runs),
    ]


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
