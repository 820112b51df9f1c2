"""Passes or marks from a table with a row for each fish, for a user who asks for those kinds."""

import numpy as np
import pandas as pd

from app.intake.findings import Findings
from app.intake.kinds import FILE_ROW, Kind
from app.intake.tidy import check_rows_left, typed_column

_VISIT = ["site", "date", "year"]
_WATER = ["reach_m", "area_m2"]


def tallied(fish: pd.DataFrame, kind: Kind, findings: Findings) -> pd.DataFrame:
    findings.leave_out(fish[FILE_ROW][fish["pass"].isna()], "No pass or run")
    fish = fish[fish["pass"].notna()]
    check_rows_left(len(fish), findings)
    table = _passes(fish) if kind.name == "passes" else _marks(fish)
    findings.note(f"The file has a row for each fish, and the {kind.name} were counted from those.")
    roles = [*kind.columns, *(role for role in kind.optional if role.name in table)]
    columns = {role.name: typed_column(role, table.get(role.name), len(table)) for role in roles}
    return pd.DataFrame(columns | {FILE_ROW: table[FILE_ROW].astype("int64")})


def _firsts(fish: pd.DataFrame, keys: list[str], columns: list[str]) -> pd.DataFrame:
    present = [name for name in columns if name in fish]
    return fish.groupby(keys, dropna=False, sort=False)[present].first().reset_index()


def _passes(fish: pd.DataFrame) -> pd.DataFrame:
    """Each species of a visit gets each of its passes: one in which only others were caught is a zero."""
    passes = _firsts(fish, [*_VISIT, "pass"], ["effort", *_WATER, FILE_ROW]).sort_values(
        "pass", kind="stable"
    )
    caught = fish[(fish["count"] > 0) | fish["species"].notna()]
    catches = caught.groupby([*_VISIT, "species", "pass"], dropna=False)["count"].sum().rename("catch")
    table = caught[[*_VISIT, "species"]].drop_duplicates().merge(passes, on=_VISIT)
    return table.merge(catches.reset_index(), how="left").fillna({"catch": 0})


def _marks(fish: pd.DataFrame) -> pd.DataFrame:
    """The first run marks and the later ones recapture. Runs fall on different days, so a year is a study."""
    keys = ["site", "year", "species"]
    marking = (fish["pass"] == fish.groupby(keys[:2], dropna=False)["pass"].transform("min")).to_numpy(bool)
    parts = fish[keys].assign(
        marked=fish["count"] * marking * (fish["marked"].fillna(0) if "marked" in fish else 1),
        caught=fish["count"] * ~marking,
        recaptured=np.where(marking, 0, fish["count"] * fish["recaptured"].fillna(0)),
    )
    sums = parts.groupby(keys, dropna=False, sort=False).sum().reset_index()
    return sums.merge(_firsts(fish, keys, ["date", *_WATER, FILE_ROW]), on=keys)
