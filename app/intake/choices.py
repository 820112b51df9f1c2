"""What the user has said about a file. With the file's bytes, this fixes the tidy table."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from app.intake.kinds import KINDS
from app.intake.multipliers import MULTIPLES

ALL_SHEETS = "all"
_FIELDS = {"map": "columns", "unit": "units", "constant": "constants", "species": "species"}

COMPARISONS = {
    "=": "is",
    "!=": "is not",
    "<": "is under",
    "<=": "is at most",
    ">": "is over",
    ">=": "is at least",
}

# What can be said of any file: each key's label, and its answers in words.
SETTINGS = {
    "encoding": ("Text encoding", {
        "cp1252": "Western European (Windows)", "mac_roman": "Western European (Mac)",
        "cp850": "Western European (DOS)", "cp1250": "Central European", "cp1251": "Cyrillic",
        "cp1253": "Greek", "cp1254": "Turkish", "cp932": "Japanese", "euc_jp": "Japanese (EUC)",
        "gbk": "Chinese (simplified)", "cp950": "Chinese (traditional)", "cp949": "Korean",
    }),
    "separator": ("Separator", {
        "comma": "Comma", "semicolon": "Semicolon", "tab": "Tab", "bar": "Bar", "spaces": "Spaces",
    }),
    "decimal": ("Decimal mark", {"point": "Point: 12.5", "comma": "Comma: 12,5"}),
    "date-order": ("Dates", {
        "day-first": "Day first", "month-first": "Month first", "year-first": "Year first",
    }),
    "fill-down": ("Blank labels", {"yes": "Repeat the label above", "no": "Leave them blank"}),
    "blanks": ("Blank cells of a wide table", {"zero": "None were found", "missing": "Not counted"}),
    "totals": ("Rows of totals", {"set-aside": "Set them aside", "keep": "Keep them"}),
    "hidden-rows": ("Hidden rows", {"keep": "Read them", "set-aside": "Set them aside"}),
}  # fmt: skip
ANSWERS = (
    *SETTINGS, "header-row", "date-system", "formulas", "negatives", "mark-runs", "hours", "hours-form",
    "ages", "species-codes", "mark-groups", "live-dead", "batch-weight",
)  # fmt: skip


def options_of(key: str) -> dict[str, str]:
    return SETTINGS[key][1]


class Choices(BaseModel):
    """Everything is optional: what is not said is recognised, or asked."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    kind: str | None = Field(None, description="The kind of table, such as fish or passes.")
    sheet: str | None = Field(None, description='A sheet\'s name or number, or "all" to stack them.')
    columns: dict[str, str] = Field(
        {}, description='Role to column. "" is none, "A+B" a sum, and "A,B,C" a column for each pass or year.'
    )
    units: dict[str, str] = Field({}, description="Role to the unit that the file uses.")
    constants: dict[str, str] = Field({}, description="Role to one value for every row.")
    species: dict[str, str] = Field({}, description="A species as typed to the name it should have.")
    filters: list[str] = Field([], description='Rows to keep, such as "sex=male" or "age<50".')
    answers: dict[str, str] = Field({}, description=f"Answers by key: {', '.join(ANSWERS)}.")
    site_sheet: str | None = Field(None, description="A sheet of the same workbook with a row for each site.")
    site_table: str | None = Field(None, description="A table with a row for each site, as CSV text.")

    def answered(self, key: str, value: str | None) -> "Choices":
        """These choices with the answer to the question that has this key. None takes an answer back."""
        if key in ("kind", "sheet"):
            return self._for_table(key, value)
        group, _, name = key.partition(".")
        field, name = (_FIELDS[group], name) if name and group in _FIELDS else ("answers", key)
        others = {other: given for other, given in getattr(self, field).items() if other != name}
        return self.model_copy(update={field: others if value is None else others | {name: value}})

    def _for_table(self, key: str, value: str | None) -> "Choices":
        """Roles belong to a kind and columns to a sheet, so what cannot hold for the new one is dropped."""
        changes: dict[str, Any] = {key: value}
        if getattr(self, key) not in (None, value):
            changes |= {"columns": {}, "units": {}, "constants": {}, "filters": []}
        elif key == "kind" and value in KINDS:
            roles = {name for role in KINDS[value].roles.values() for name in (role.name, role.short_name)}
            for field in ("columns", "units", "constants"):
                changes[field] = {role: text for role, text in getattr(self, field).items() if role in roles}
        return self.model_copy(update=changes)

    def lasting(self) -> "Choices":
        """The part that holds for another file with the same headers."""
        units = {role: unit for role, unit in self.units.items() if unit not in MULTIPLES}
        return Choices(kind=self.kind, columns=self.columns, units=units, species=self.species)

    def over(self, earlier: "Choices") -> "Choices":
        """These choices, with the gaps filled from an earlier file's."""
        if self.kind and earlier.kind not in (None, self.kind):
            return self
        merged = {
            name: getattr(earlier, name) | getattr(self, name) for name in ("columns", "units", "species")
        }
        return self.model_copy(update={"kind": self.kind or earlier.kind, **merged})


def flag(key: str, value: str) -> str:
    """The command-line words that give this answer."""
    group, _, name = key.partition(".")
    if key in ("kind", "sheet"):
        option, argument = key, value
    elif name:
        option, argument = group, f"{name}={value}"
    else:
        option, argument = "answer", f"{key}={value}"
    plain = all(character.isalnum() or character in "=_-.+," for character in argument)
    return f"--{option} {argument}" if plain else f'--{option} "{argument}"'
