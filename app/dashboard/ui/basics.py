"""The smallest parts: icons, badges and help."""

from datetime import UTC, datetime, tzinfo
from typing import Any, Literal
from urllib.parse import unquote
from zoneinfo import ZoneInfo

from dash import ctx, html

Tone = Literal["plain", "info", "good", "warning", "error"]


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
