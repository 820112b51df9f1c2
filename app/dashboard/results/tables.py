"""The scorecard and the decision table on a page."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from app.charts.findings import Score
from app.charts.run_tables import Grid
from app.dashboard import ui
from app.dashboard.ui.basics import Tone
from app.dashboard.ui.table import scrolling
from engine.study import CURRENT

VERDICTS: dict[str, Tone] = {"better": "good", "worse": "error", "same": "plain", "neither": "info"}
RANGE_HELP = "The mean over all years and simulated futures, and the range in which 8 of 10 futures lie."


def scorecard_table(scores: Sequence[Score], regulation: str, colours: Mapping[str, str]) -> html.Div:
    compared = regulation != CURRENT
    named = [[ui.swatch(colours[name]), name] for name in dict.fromkeys([CURRENT, regulation])]
    head = [ui.term("Average year", RANGE_HELP), *named, *["Change"] * compared]

    def row(score: Score) -> html.Tr:
        label = html.Th([score.label, ui.help_tip(score.help)], scope="row", **ui.data(note=score.unit))
        value = html.Td(score.value, **ui.data(note=score.range))
        if not compared:
            return html.Tr([label, value])
        words = {"same": "no clear change", "neither": score.change}.get(score.verdict)
        verdict = ui.badge(words or f"{score.change}, {score.verdict}", VERDICTS[score.verdict])
        return html.Tr([label, html.Td(score.current), value, html.Td(verdict)])

    return _table(head, [row(score) for score in scores], "Scorecard")


def grid_table(grid: Grid, colours: Mapping[str, str], label: str) -> html.Div:
    rows = [
        html.Tr(
            [
                html.Th([ui.swatch(colours[name]), name], scope="row"),
                *(
                    html.Td(html.Mark(one.value) if one.best else one.value, **ui.data(note=one.error))
                    for one in cells
                ),
            ]
        )
        for name, cells in grid.rows.items()
    ]
    return _table(["Regulation", *grid.columns], rows, label)


def _table(head: list[Any], rows: list[html.Tr], label: str) -> html.Div:
    parts = [html.Thead(html.Tr([html.Th(words) for words in head])), html.Tbody(rows)]
    return scrolling(html.Table(parts, className="hw-table hw-figures"), label)
