"""Mantine's share of the look. The rest is in static/css."""

from typing import Any

RIVER = [
    "#e9f6f3",
    "#d2ebe7",
    "#a6d9d2",
    "#72c4ba",
    "#47ada3",
    "#2a948d",
    "#187d7a",
    "#0f6b6b",
    "#0c5758",
    "#094445",
]
NIGHT = [
    "#e4ebe9",
    "#c2cecd",
    "#a0b0b0",
    "#7b8c8d",
    "#465659",
    "#2b393b",
    "#202c2e",
    "#182224",
    "#101819",
    "#0a1213",
]

THEME: Any = {
    "colors": {"river": RIVER, "dark": NIGHT},
    "primaryColor": "river",
    "primaryShade": 7,
    "fontFamily": "Inter, system-ui, sans-serif",
    "defaultRadius": "md",
    "cursorType": "pointer",
    "respectReducedMotion": True,
    "components": {
        "Button": {"styles": {"root": {"fontWeight": 550}}},
        "CloseButton": {"defaultProps": {"aria-label": "Close"}},
    },
}
