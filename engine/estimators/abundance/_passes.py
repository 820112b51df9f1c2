"""From rows of passes, or of fish, to one group's catch in each pass."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.abundance._visits import (
    VISIT,
    drop_empty_records,
    mark_visits,
    number_runs,
    telling_columns,
    water_covered,
)
from engine.estimators.declaration import Options
from engine.estimators.sample import Sample
from engine.estimators.wording import counted

PASS_INPUTS = {"passes": (), "fish": ()}
_LAST, _RECORDED, _USUAL = "_last_pass", "_passes_recorded", "_usual_passes"
_MOST_PASSES = 400


class PassOptions(Options):
    passes: int | None = Field(
        None,
        ge=1,
        le=_MOST_PASSES,
        title="Passes fished at every site",
        description="Give this if passes that caught nothing have no row. Later passes are left out.",
    )


@dataclass(frozen=True)
class Passes:
    """Catch and effort by pass (effort is NaN where not recorded), and the fish known to have left."""

    catches: np.ndarray
    efforts: np.ndarray
    escaped: float
    water: dict[str, float]


def lacks_passes(sample: Sample) -> str:
    if sample.kind != "fish":
        return ""
    return "" if np.nanmax(sample.numbers("pass"), initial=0) > 1 else "passes"


def prepare_passes(sample: Sample, options: PassOptions, longest_gap_days: int = 7) -> None:
    """Note on every row how many passes its visit had, which rows of other species may be all that shows."""
    sample.require("pass" if sample.kind == "fish" else "catch")
    if sample.kind == "fish" and (sample.numbers("recaptured") > 0).any():
        sample.warnings.append("Some fish are recaptures. If fish were put back between passes, use chapman.")
    number_runs(sample, "pass")
    if options.passes:
        sample.drop(sample.numbers("pass") > options.passes, f"the pass is after pass {options.passes}")
    if sample.rows.empty:
        return
    mark_visits(sample, "pass", longest_gap_days)
    fished = (
        sample.rows["pass"]
        if sample.kind == "fish"
        else sample.rows["pass"].where(sample.rows["catch"].notna())
    )
    visits = fished.groupby(sample.rows[VISIT].to_numpy())
    notes = {_LAST: visits.transform("max").to_numpy(), _RECORDED: visits.transform("nunique").to_numpy()}
    sample.rows = sample.rows.assign(**notes, **{_USUAL: visits.max().mode().max()})
    drop_empty_records(sample)


def passes_of(sample: Sample, options: PassOptions) -> Passes:
    """Add up a group's rows pass by pass. A pass that is missing is never closed up."""
    number = sample.numbers("pass").astype(int)
    if number.max() > _MOST_PASSES:
        raise InputError(f"There is a pass numbered {number.max()}.", "Number the passes 1, 2, 3 and so on.")
    if sample.kind == "fish":
        fished = options.passes or _passes_among_fish(sample)
        catches = np.bincount(number - 1, sample.counts(), minlength=fished)
    else:
        catches = _tabled_catches(sample, number, options.passes)
    efforts = np.full(len(catches), np.nan)
    if sample.kind != "fish" and sample.has("effort"):
        # Species caught together share one effort, and separate visits add theirs.
        each = sample.rows.assign(effort=sample.numbers("effort")).groupby(["pass", VISIT])["effort"].max()
        efforts = each.groupby("pass").sum(min_count=1).reindex(np.arange(1.0, len(catches) + 1)).to_numpy()
    return Passes(catches, efforts, float(np.nansum(sample.numbers("escaped"))), water_covered(sample))


def _passes_among_fish(sample: Sample) -> int:
    last, usual = sample.numbers(_LAST), sample.numbers(_USUAL)[0]
    if np.ptp(last):
        cause = f"The visits in this group had from {last.min():g} to {last.max():g} passes."
        raise InputError(cause, "Group by site and date, or give the number of passes to use.")
    empty = last[0] - sample.numbers(_RECORDED).min()
    if empty > 2:
        cause = f"The last pass is numbered {last[0]:g}, but {empty:g} passes before it have no fish at all."
        raise InputError(cause, "Check the pass numbers, or give the number of passes.")
    if empty:
        sample.warnings.append(
            f"{counted(empty, 'pass', 'passes')} before pass {last[0]:g} had no fish of any species and "
            "counted as a catch of zero. If the records are missing instead, do not use this estimate."
        )
    if 1 < last[0] < usual:
        sample.warnings.append(
            f"No fish are recorded after pass {last[0]:g}, though most visits had {usual:g} passes. "
            "If the later ones were fished and caught nothing, give the number of passes."
        )
    return int(last[0])


def _tabled_catches(sample: Sample, number: np.ndarray, stated: int | None) -> np.ndarray:
    catch = sample.numbers("catch")
    known = ~np.isnan(catch)
    if not known.any():
        raise InputError("No catch is recorded.", "Enter 0 for a pass that caught nothing.")
    last = stated or number[known].max()
    rows = np.bincount(number[known] - 1, minlength=last)
    gaps = np.unique(number[~known]) if stated else np.flatnonzero(rows == 0) + 1
    if len(gaps):
        raise InputError(
            f"Pass {gaps[0]} is missing, and the passes around it cannot be closed up.",
            "Enter its catch (0 if it caught nothing), or give the number of passes before it.",
        )
    if rows.max() > 1:
        apart = telling_columns(sample, "pass")
        if np.ptp(rows) and not stated:
            raise InputError("Some passes have more rows than others.", f"Group by {apart}.")
        if rows.max() > sample.rows[VISIT].nunique():
            sample.warnings.append(f"Several rows for one pass were added. To part them, group by {apart}.")
    if last == number.max() and last < sample.numbers(_LAST).max():
        sample.warnings.append(
            f"There is no row after pass {last}, though this visit had "
            f"{sample.numbers(_LAST).max():g} passes. "
            "If they caught none of these fish, give the number of passes."
        )
    return np.bincount(number[known] - 1, catch[known], minlength=last)
