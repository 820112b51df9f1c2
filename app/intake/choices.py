"""What the user has said about a file. With the file's bytes, this fixes the tidy table."""

from pydantic import BaseModel, ConfigDict, Field

ALL_SHEETS = "all"

ANSWERS = {
    "encoding": "the text encoding, such as cp1252",
    "separator": "comma, semicolon, tab, bar or spaces",
    "header-row": "the row that holds the column names, or 0 for none",
    "decimal": "point or comma",
    "date-order": "day-first, month-first or year-first",
    "fill-down": "yes or no: whether a blank label repeats the one above",
    "blanks": "zero or missing: what a blank means in a column for each species, year or pass",
    "totals": "set-aside or keep",
    "negatives": "set-aside: go on without negative counts",
    "mark-runs": "passes or not-passes: runs that the file calls mark and recapture",
    "hours": "trip or party: whether a creel's hours are the trip's length or all its anglers' together",
    "species-codes": "the agency list that the species codes come from",
}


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

    def answered(self, key: str, value: str) -> "Choices":
        """These choices with the answer to the question that has this key."""
        if key in ("kind", "sheet"):
            return self.model_copy(update={key: value})
        group, _, name = key.partition(".")
        field = {"map": "columns", "unit": "units", "species": "species"}.get(group) if name else None
        if field is None:
            field, name = "answers", key
        return self.model_copy(update={field: {**getattr(self, field), name: value}})

    def lasting(self) -> "Choices":
        """The part that holds for another file with the same headers."""
        return Choices(kind=self.kind, columns=self.columns, units=self.units, species=self.species)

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
