"""The tables of results on a page."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import html

from app.charts.findings import Score, meaning
from app.charts.run_tables import Grid, risk_grid
from app.charts.theme import regulation_colours
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.ui.basics import Tone
from app.dashboard.ui.table import scrolling
from engine.decision import Results
from engine.study import CURRENT, EXPECTED, METRICS, Study, describe_regulation

VERDICTS: dict[str, Tone] = {"better": "good", "worse": "error", "same": "plain", "neither": "info"}
BEST = "The best of each column is marked."
RANGE_HELP = "The mean over all years and simulated futures, and the range in which 8 of 10 futures lie."


def scorecard_table(scores: Sequence[Score], regulation: str, colours: Mapping[str, str]) -> html.Div:
    compared = regulation != CURRENT
    named = [ui.coloured(name, colours[name]) for name in dict.fromkeys([CURRENT, regulation])]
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
                html.Th(ui.coloured(name, colours[name]), scope="row"),
                *(
                    html.Td(html.Mark(one.value) if one.best else one.value, **ui.data(note=one.error))
                    for one in cells
                ),
            ]
        )
        for name, cells in grid.rows.items()
    ]
    return _table(["Regulation", *grid.columns], rows, label)


def risk_tables(study: Study, results: Results, hypothesis: str = EXPECTED) -> list[Any]:
    """Each risk under its heading, by regulation and population."""
    parts = []
    for risk in ("p_spr_below", "p_collapse"):
        title, grid = f"{METRICS[risk].label}, by population", risk_grid(study, results, risk, hypothesis)
        parts += [
            html.H3(ui.term(title, meaning(study, risk))),
            grid_table(grid, regulation_colours(study), title),
        ]
    return parts


def booklet_table(study: Study, names: Iterable[str], units: Units) -> html.Div:
    colours = regulation_colours(study)
    rows = [
        [ui.coloured(name, colours[name]), describe_regulation(study.regulation(name), study.fishery, units)]
        for name in names
    ]
    return ui.table(["Regulation", "In the booklet"], rows, label="Regulations")


def column_head(words: Any, style: str | None = None) -> html.Th:
    """What ends a head in brackets, such as its unit, goes on a line of its own."""
    if not isinstance(words, str):
        return html.Th(words, className=style)
    bracketed = re.fullmatch(r"(.+) \(([^()]{1,18})\)", words)
    if not bracketed:
        return html.Th(ui.unbroken(words), className=style)
    return html.Th([*ui.unbroken(bracketed[1]), " ", html.Small(bracketed[2])], className=style)


def _table(head: list[Any], rows: list[html.Tr], label: str) -> html.Div:
    parts = [html.Thead(html.Tr([column_head(words) for words in head])), html.Tbody(rows)]
    return scrolling(html.Table(parts, className="hw-table hw-figures"), label)
