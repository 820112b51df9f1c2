"""The frame of every chart. Its tools work in the browser, in static/js/30-charts.js."""

from typing import Any

from dash import dcc, html

from app.charts.theme import TEMPLATE
from app.dashboard.ui.basics import aria, data, term

CONFIG: Any = {"displayModeBar": False, "responsive": True, "showTips": False}
BLANK = {"layout": TEMPLATE["layout"] | {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def chart(
    figure: Any, title: Any, *, caption: Any = "", help: str = "", height: int = 320, id: Any = None
) -> html.Figure:
    """A figure with its title, the table behind it, and PNG and SVG downloads.

    `id` is the graph's, for `figure` and `clickData`. The table takes its heads from the axis titles
    and the traces' names. With no figure yet it is blank, and the browser starts to load Plotly.
    """
    named: dict[str, Any] = {"id": f"{id}-title"} if isinstance(id, str) else {}
    tools = [
        html.Button("Table", **data(chart="table"), **aria(pressed="false")),
        html.Button("PNG", **data(chart="png"), **aria(label="Download as PNG")),
        html.Button("SVG", **data(chart="svg"), **aria(label="Download as SVG")),
    ]
    head = [
        html.Div(term(title, help), className="hw-chart-title", **named),
        html.Div(tools, className="hw-chart-tools"),
    ]
    identity: dict[str, Any] = {"id": id} if id else {}
    return html.Figure(
        [
            html.Div(head, className="hw-chart-head"),
            dcc.Graph(
                figure=BLANK if figure is None else figure,
                config=CONFIG,
                style={"height": height},
                **identity,
            ),
            html.Div(className="hw-chart-table hw-scroll", tabIndex=0),
            html.Figcaption(caption, className="hw-muted") if caption else None,
        ],
        className="hw-chart",
    )
