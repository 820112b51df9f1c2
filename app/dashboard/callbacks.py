"""The one way to declare a callback, and what a callback can ask of the browser."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import urlsplit

import dash
from dash import ClientsideFunction, Dash, dcc, set_props
from dash.exceptions import PreventUpdate

from app.charts.units import Units
from app.reports.downloads import Download
from app.services.context import Permission, current_context
from engine.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Callback:
    function: Callable[..., Any]
    needs: Permission | None
    dependencies: tuple[Any, ...]
    options: dict[str, Any]

    @property
    def name(self) -> str:
        return f"{self.function.__module__}.{self.function.__name__}"

    def __call__(self, *values: Any) -> Any:
        ctx = current_context()
        try:
            if self.needs:
                ctx.require(self.needs)
            return self.function(ctx, *values)
        except InputError as error:
            notify(str(error), "red")
            raise PreventUpdate from None


CALLBACKS: list[Callback] = []
_CLIENTSIDE: list[tuple[str, tuple[Any, ...], dict[str, Any]]] = []


def callback(
    *dependencies: Any, needs: Permission | None = Permission.VIEW, **options: Any
) -> Callable[[Function], Function]:
    """Dash's `callback`, but the function runs on a thread and takes the user's Context first.

    An InputError becomes a notice and changes no output. `needs` is the least that lets the function
    start (None lets anyone); the services that it calls still make their own checks.
    """

    def record(function: Function) -> Function:
        CALLBACKS.append(Callback(function, needs, dependencies, options))
        return function

    return record


def clientside(name: str, *dependencies: Any, **options: Any) -> None:
    """A callback that runs in the browser: the function `headwater.<name>` of a file in static/js."""
    _CLIENTSIDE.append((name, dependencies, options))


def register_all(app: Dash) -> None:
    for declared in CALLBACKS:
        app.callback(*declared.dependencies, **declared.options)(_off_the_loop(declared))
    for name, dependencies, options in _CLIENTSIDE:
        app.clientside_callback(ClientsideFunction("headwater", name), *dependencies, **options)


def _off_the_loop(declared: Callback) -> Callable[..., Any]:
    async def run(*values: Any) -> Any:
        return await asyncio.to_thread(declared, *values)

    run.__name__ = declared.name
    return run


def clicked() -> Any:
    """The id of the button that set this callback off. A button that has only just appeared stops it."""
    pressed = [trigger for trigger in dash.ctx.triggered if trigger["value"]]
    if not pressed:
        raise PreventUpdate
    return dash.ctx.triggered_prop_ids[pressed[0]["prop_id"]]


def units() -> Units:
    return "imperial" if dash.ctx.cookies.get("headwater_units") == "imperial" else "metric"


def narrow() -> bool:
    """Whether the reader's screen is a phone's, for what CSS cannot rearrange."""
    return dash.ctx.cookies.get("headwater_narrow") == "true"


def notify(message: str, colour: str = "river") -> None:
    """A passing note in the corner. A red one stays until it is closed, or the reader leaves the page."""
    note = {"action": "show", "id": message, "message": message, "color": colour}
    ending = {"autoClose": False, "className": "hw-lasting"} if colour == "red" else {"autoClose": 5000}
    set_props("notices", {"sendNotifications": [note | ending]})


def go_to(url: str) -> None:
    set_props("command", {"data": {"go": url}})


def redraw() -> None:
    """Draws the page again from its address."""
    set_props("command", {"data": {"reload": True}})


def remember(**query: str | int | None) -> None:
    """Writes state into the address, so that a reload or a shared link restores it. None removes a key."""
    headers = {name.lower(): value for name, value in dash.ctx.headers.items()}
    path = urlsplit(headers.get("referer", "")).path  # The user may be on another page by the answer.
    set_props("remembered", {"data": {"remember": query, "path": path}})


def send(download: Download) -> None:
    """Hands the browser a file to save."""
    set_props("download", {"data": dcc.send_bytes(download.content, download.filename, download.media_type)})
