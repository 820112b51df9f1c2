"""The smallest parts: icons, badges and help."""

import re
from datetime import UTC, datetime, tzinfo
from typing import Any, Literal
from urllib.parse import unquote
from zoneinfo import ZoneInfo

from dash import ctx, html

Tone = Literal["plain", "info", "good", "warning", "error"]
_HYPHENATED = re.compile(r"(?<!\S)(?=\S{3,24}(?!\S))(\S+-\S+)")


def aria(**attributes: str) -> dict[str, Any]:
    """`**aria(label="Close")` gives a component `aria-label`."""
    return {f"aria-{name}": value for name, value in attributes.items()}


def data(**attributes: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in attributes.items()}


def icon(name: str, class_name: str = "") -> html.Span:
    """A file of static/icons, in the colour and size of the text around it."""
    return html.Span(className=f"hw-icon {class_name}", style={"--icon": f"url(/static/icons/{name}.svg)"})


def badge(text: str, tone: Tone = "plain") -> html.Span:
    return html.Span(text, className=f"hw-badge hw-{tone}")


def swatch(colour: str) -> html.Span:
    return html.Span(className="hw-swatch", style={"background": colour})


def unbroken(text: str) -> list[Any]:
    """Text that wraps only at its spaces, so that a name such as "one-over-50" stays whole."""
    parts = _HYPHENATED.split(text)
    return [
        html.Span(part, className="hw-whole") if at % 2 else part for at, part in enumerate(parts) if part
    ]


def coloured(name: str, colour: str) -> html.Span:
    """A regulation's name with its colour."""
    return html.Span([swatch(colour), html.Span(unbroken(name))], className="hw-coloured")


def help_tip(text: str) -> html.Button:
    """A question mark that shows `text` on hover, focus or touch."""
    return html.Button(className="hw-help", type="button", **data(help=text), **aria(label="Help"))


def term(words: Any, help: str | None) -> Any:
    """Words with their explanation beside them."""
    return html.Span([words, help_tip(help)]) if help else words


def moment(when: datetime) -> str:
    """A date and time on the reader's own clock."""
    try:
        zone: tzinfo = ZoneInfo(unquote(ctx.cookies.get("headwater_zone", "")))
    except (ValueError, LookupError, OSError):
        zone = UTC
    local = when.replace(tzinfo=when.tzinfo or UTC).astimezone(zone)
    return f"{local.day} {local:%b %Y, %H:%M}"
