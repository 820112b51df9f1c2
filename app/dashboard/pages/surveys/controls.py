"""The controls that correct a draft. Each one answers a key, as a question does."""

import json
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from app.dashboard import ui
from app.dashboard.pages.surveys.parts import Preview, drop_zone, remark_words
from app.intake import limits
from app.intake.choices import ALL_SHEETS, COMPARISONS, SETTINGS, Choices
from app.intake.kinds import FILE_ROW, KINDS, Kind, Role
from app.intake.units import alternatives

_MOST_BUTTONS = 5


class Controls:
    """Makes the controls of one drawing of the page, and notes the value that each is drawn with."""

    def __init__(self, preview: Preview) -> None:
        self.preview = preview
        self.choices = Choices(**preview["choices"])
        self.kind = KINDS.get(preview["kind"])
        self._drawn: dict[str, str | None] = {}

    def store(self) -> dcc.Store:
        return dcc.Store(id="surveys-drawn", data=self._drawn)

    def select(
        self,
        key: str,
        label: str,
        options: Mapping[Any, str],
        value: str | None,
        place: str = "",
        **props: Any,
    ) -> Any:
        """Values travel as JSON, because "" (no column) and None (recognise it) are both answers."""
        shown = json.dumps(value) if value in options else None
        self._drawn[f"{place} {key}"] = shown
        return dmc.Select(
            id={"type": "surveys-select", "key": key, "place": place},
            data=[{"value": json.dumps(answer), "label": words} for answer, words in options.items()],
            value=shown,
            allowDeselect=False,
            searchable=len(options) > 14,
            **({"label": label} if not place else ui.aria(label=label)),
            **props,
        )

    def answers(self, question: dict[str, Any]) -> Any:
        key, options = question["key"], question["options"]
        if len(options) > _MOST_BUTTONS:
            return self.select(
                key, question["text"], options, None, "question", placeholder="Choose", maw=360
            )
        return ui.row(*(answer_button(words, key, value) for value, words in options.items()))

    def assumption(self, assumed: dict[str, Any]) -> html.Li:
        key, text, options, value = (assumed[part] for part in ("key", "text", "options", "assumed"))
        return html.Li(
            [text, self.select(key, text, options, value, "assumed", size="xs", placeholder="Choose")]
        )

    def table_and_columns(self) -> html.Section:
        preview, kind = self.preview, self.kind
        parts = [
            self.select(
                "kind", "Kind of table", {name: k.title for name, k in KINDS.items()}, preview["kind"]
            )
        ]
        if len(preview["sheets"]) > 1:
            sheets = {name: name for name in preview["sheets"]} | {ALL_SHEETS: "All, one below another"}
            parts.append(self.select("sheet", "Sheet", sheets, preview["sheet"]))
        if kind:
            found = [role for role in kind.roles.values() if role.name in preview["mapping"]]
            others = [self._role(role) for role in kind.roles.values() if role not in found]
            parts += [*map(self._role, found), ui.fold("Roles with no column", *others) if others else None]
        about = "Each box names the column of your file that plays that role. Change any that is wrong."
        return ui.section("Columns", *parts, ui.fold("More corrections", *self._more(kind)), help=about)

    def _role(self, role: Role) -> html.Div:
        current = self.preview["mapping"].get(role.name, "")
        options = {"": "None"} | {header: header for header in self.preview["headers"]}
        if current not in options:
            names = current.split(",")
            options[current] = (
                f"{len(names)} columns, {names[0]} to {names[-1]}" if len(names) > 1 else current
            )
        column = self.select(f"map.{role.name}", role.label, options, current)
        if role.name not in self.preview["units"]:
            return html.Div(column)
        units = {unit: unit for unit in alternatives(role.unit)}
        unit = self.select(
            f"unit.{role.name}",
            f"Unit of {role.label.lower()}",
            units,
            self.preview["units"][role.name],
            "unit",
        )
        return html.Div([column, unit], className="surveys-with-unit")

    def _more(self, kind: Kind | None) -> list[Any]:
        answers = self.choices.answers
        rows = {str(row): f"Row {row}" for row in range(1, 61)} | {"0": "There is none"}
        settings = {"header-row": ("Header row", rows)} | SETTINGS
        parts = [
            self.select(key, label, {None: "Recognise it", **options}, answers.get(key))
            for key, (label, options) in settings.items()
        ]
        if kind:
            roles = [{"value": role.name, "label": role.label} for role in kind.roles.values()]
            ways = {",": "A column for each pass, year, species or site", "+": "Added together"}
            parts += [
                html.H3("Fill a role another way"),
                dmc.Select(id="surveys-role", label="Role", data=roles, value=kind.amount or None),
                dmc.MultiSelect(
                    id="surveys-several",
                    label="From several columns",
                    placeholder="Choose",
                    data=self.preview["headers"],
                ),
                ui.row(
                    *(
                        ui.button(words, {"type": "surveys-fill", "way": way}, size="xs")
                        for way, words in ways.items()
                    )
                ),
                dmc.TextInput(id="surveys-constant", label="Or with one value for every row"),
                ui.row(ui.button("Use this value", {"type": "surveys-fill", "way": "="}, size="xs")),
            ]
        return parts

    def filters(self) -> html.Section:
        listed = [
            ui.row(
                html.Code(text),
                ui.button("Remove", {"type": "surveys-unfilter", "place": place}, kind="quiet", size="xs"),
            )
            for place, text in enumerate(self.choices.filters)
        ]
        columns = [name for name in self.preview["columns"] if name != FILE_ROW] + [FILE_ROW]
        signs = [{"value": sign, "label": words} for sign, words in COMPARISONS.items()]
        return ui.section(
            "Keep only some rows",
            *listed,
            html.Div(
                [
                    dmc.Select(id="surveys-filter-column", label="Column", data=columns, searchable=True),
                    dmc.Select(
                        id="surveys-filter-sign", label="Test", data=signs, value="=", allowDeselect=False
                    ),
                ],
                className="surveys-pair",
            ),
            dmc.Autocomplete(
                id="surveys-filter-value", label="Value", description="Separate several with commas.", data=[]
            ),
            dcc.Store(id="surveys-filter-values", data=self.preview["values"]),
            ui.row(ui.button("Add filter", "surveys-filter")),
        )

    def site_table(self) -> html.Section | None:
        """Only a table with sites can be joined, and not to one of the sheets that it was stacked from."""
        joined, read = self.choices.site_sheet or self.choices.site_table, self.preview["sheet"]
        has_sites = any(map(self.preview["values"].get, ("site", "location", "population")))
        if not (joined or (has_sites and not self.preview["questions"])):
            return None
        stacked = self.preview["values"].get("sheet", ()) if read == ALL_SHEETS else ()
        sheets = [name for name in self.preview["sheets"] if name not in (read, *stacked)][:6]
        buttons = [(f"Join the sheet “{name}”", name) for name in sheets if not joined]
        buttons += [("Remove the site table", "")] if joined else []
        limit = limits.MAX_SITE_TABLE_BYTES // limits.MEGABYTE
        return ui.section(
            "Site table",
            ui.muted("A row for each site adds reach lengths and areas, for densities."),
            ui.row(
                *(
                    ui.button(words, {"type": "surveys-site-sheet", "sheet": name}, size="xs")
                    for words, name in buttons
                )
            ),
            drop_zone("surveys-sites", "Drop a site table, or choose one", limit, small=True),
        )


def doubt(remark: dict[str, Any]) -> html.Li:
    """A doubtful value, with the button that takes the reader's suggestion if it has one."""
    key, value = remark["key"], remark["value"]
    words = SETTINGS.get(key, ("", {}))[1].get(value, f"Read as {value}")
    return html.Li([remark_words(remark), answer_button(words, key, value) if key else None])


def answer_button(words: str, key: str, value: str) -> Any:
    # In hexadecimal, so that no text of the file ends up in an id.
    answer = json.dumps([key, value]).encode().hex()
    return ui.button(words, {"type": "surveys-answer", "answer": answer}, className="surveys-answer")


def pressed_answer(button_id: dict[str, str]) -> dict[str, str]:
    return dict([json.loads(bytes.fromhex(button_id["answer"]))])
