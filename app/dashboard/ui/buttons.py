"""Things to press and places to go."""

from collections.abc import Mapping
from typing import Any, Literal

import dash_mantine_components as dmc
from dash import html

from app.dashboard.ui import basics
from app.dashboard.ui.basics import aria, data

Kind = Literal["primary", "plain", "quiet"]
VARIANTS: dict[Kind, Any] = {"primary": "filled", "plain": "default", "quiet": "subtle"}


def button(
    label: str, id: Any, *, icon: str = "", kind: Kind = "plain", confirm: str = "", **props: Any
) -> dmc.Button:
    """With `confirm`, that question is asked first, and `n_clicks` rises only on a yes."""
    asking = data(confirm=confirm, answer=label) if confirm else {}
    left = basics.icon(icon) if icon else None
    return dmc.Button(label, id=id, leftSection=left, variant=VARIANTS[kind], **asking, **props)


def link(children: Any, href: str, *, current: bool = False, **props: Any) -> html.A:
    """A link to a page of the dashboard, followed without loading the application again."""
    return html.A(children, href=href, **data(page=""), **(aria(current="page") if current else {}), **props)


def link_button(label: str, href: str, *, icon: str = "", primary: bool = False) -> html.A:
    children = [basics.icon(icon) if icon else None, label]
    return link(children, href, className="hw-link-button hw-primary" if primary else "hw-link-button")


def download_link(label: str, href: str, *, primary: bool = False) -> html.A:
    """A button that saves what a GET route of the API answers."""
    style = "hw-link-button hw-primary" if primary else "hw-link-button"
    return html.A([basics.icon("download"), label], href=href, download="", className=style)


def tabs(addresses: Mapping[str, str], current: str) -> html.Nav:
    """A row of tabs from labels to addresses, so that each can be reloaded, shared and gone back to."""
    links = [link(label, href, current=label == current) for label, href in addresses.items()]
    return html.Nav(links, className="hw-tabs", **aria(label="Views"))
