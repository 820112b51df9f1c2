"""Text to hand to someone else."""

from dash import html

from app.dashboard.ui.basics import data, icon


def copyable(text: str) -> html.Div:
    """A link or a secret, with a button that copies it."""
    button = html.Button([icon("copy"), "Copy"], type="button", className="hw-link-button", **data(copy=""))
    return html.Div([html.Code(text), button], className="hw-copyable")
