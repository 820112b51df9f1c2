"""A meeting's result as a spreadsheet."""

from typing import Literal

from app.charts import options as words
from app.charts import room
from app.charts.units import Units
from app.reports.downloads import Download
from app.reports.spreadsheets import Table, to_csv, to_xlsx
from engine.decision.agenda import Agenda
from engine.decision.voting import Tally


def result_file(
    question: str, agenda: Agenda, tally: Tally, units: Units, form: Literal["csv", "xlsx"]
) -> Download:
    """The CSV holds a row for each group and option. The workbook adds what they mean."""
    rows = [
        [
            room.group_name(one),
            one.ballots,
            option.name,
            one.ranks[at],
            one.scores and one.scores[at],
            one.accepts[at],
        ]
        for one in (tally.overall, *tally.groups)
        for at, option in enumerate(agenda.options)
    ]
    result = Table(["group", "ballots", "option", "rank", "score", "accepts"], rows)
    if form == "csv":
        return Download.of(question, form, to_csv(result))
    outcomes = words.outcomes_table(agenda, units)
    options = [[*row, ". ".join(one.rules)] for one, row in zip(agenda.options, outcomes.rows, strict=True)]
    sheets = {
        "Result": result,
        "Options": Table([*outcomes.columns, "Rules"], options),
        "Weights": room.weights_table(agenda, tally),
        "About": Table(
            ["item", "value"], [["question", question], ["scores", room.ranking_note(agenda, tally)]]
        ),
    }
    return Download.of(question, form, to_xlsx({name: table for name, table in sheets.items() if table}))
