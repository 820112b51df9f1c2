"""From rows of marking occasions, or of fish, to one group's marks at large, catches and recaptures."""

import functools
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from pydantic import Field

from engine.errors import InputError
from engine.estimators.abundance._profile import profile
from engine.estimators.abundance._report import abundance_values
from engine.estimators.abundance._scale import SET_SCALE
from engine.estimators.abundance._visits import (
    BY_VISIT,
    VISIT,
    drop_empty_records,
    mark_visits,
    number_runs,
    telling_columns,
    water_covered,
)
from engine.estimators.charts import Chart, Line
from engine.estimators.declaration import Method, Options
from engine.estimators.regression import PROFILE_DROP
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, with_interval

MARK_INPUTS = {"marks": ("caught",), "fish": ()}
ASSUMPTIONS = (
    "No fish are born, die, enter or leave between the runs.",
    "Marks are neither lost nor overlooked, and marked fish mix with the rest.",
    "Marked and unmarked fish are equally easy to catch. Size often matters, so estimate by size class.",
    "The interval is the profile likelihood of binomial recaptures.",
)
_LONGEST_STUDY_DAYS = 90
_FEW_RECAPTURES = 7  # Below this the estimate may be biased low (Robson and Regier).


class MarkOptions(Options):
    marked: Literal["auto", "at-large", "newly-marked", "released"] = Field(
        "auto",
        title="The marked column counts",
        description="Over several occasions: marks at large before each, fish newly marked on it, or all "
        "marked fish released on it. auto decides where the numbers allow one reading only.",
    )


@dataclass(frozen=True)
class Marks:
    """By occasion: the marks at large before it, the catch, and the marked fish in that catch."""

    at_large: np.ndarray
    caught: np.ndarray
    recaptured: np.ndarray
    water: dict[str, float]

    @property
    def distinct(self) -> float:
        """The fewest different fish that these records could be."""
        return float((self.at_large + self.caught - self.recaptured).max())


def lacks_marks(sample: Sample) -> str:
    return "" if sample.has("recaptured") or sample.has("tag") else "recaptures"


def prepare_marks(sample: Sample, options: MarkOptions) -> None:
    if sample.kind == "fish":
        if not (sample.has("recaptured") or sample.has("tag")):
            mend = "Say which column shows a recapture, or holds the tag number."
            raise InputError("This survey does not say which fish were recaptures.", mend)
        if not (sample.has("pass") or sample.has("date")):
            mend = "Say which column holds the run (as the pass) or the date."
            raise InputError("This survey does not say on which run each fish was caught.", mend)
        sample.rows = sample.rows.assign(occasion=sample.numbers("pass"))
    elif not sample.has("recaptured"):
        raise InputError("This survey has no recaptured column.", "Say which column holds the recaptures.")
    numbered = sample.has("occasion")
    number_runs(sample, "occasion")
    if not sample.rows.empty:
        standalone = sample.kind == "marks" and not numbered and _each_row_is_a_study(sample)
        mark_visits(sample, "occasion", 0 if standalone else _LONGEST_STUDY_DAYS)
        last = sample.rows["occasion"].groupby(sample.rows[VISIT].to_numpy()).transform("max")
        sample.rows = sample.rows.assign(_last_occasion=last.to_numpy(), _standalone=standalone)
        drop_empty_records(sample)


def _each_row_is_a_study(sample: Sample) -> bool:
    """A series opens with a marking run, which can have no recaptures; a table of whole studies does not."""
    opening = sample.numbers("occasion") == 1
    return bool((sample.numbers("recaptured")[opening] > 0).any())


def marks_of(sample: Sample, options: MarkOptions) -> Marks:
    at_large, caught, recaptured = (
        _from_fish(sample) if sample.kind == "fish" else _from_table(sample, options)
    )
    for occasion, (marks, catch, again) in enumerate(zip(at_large, caught, recaptured, strict=True), start=1):
        if again > min(marks, catch):
            what = f"the {catch:g} caught" if again > catch else f"the {marks:g} marked before then"
            where = f"On occasion {occasion} there" if len(caught) > 1 else "There"
            raise InputError(f"{where} are {again:g} recaptures, more than {what}.", "Check those counts.")
    return Marks(at_large, caught, recaptured, water_covered(sample))


def _from_fish(sample: Sample) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    occasion, counts = sample.numbers("occasion").astype(int), sample.counts()
    if sample.has("recaptured"):
        again = sample.numbers("recaptured") > 0
    else:
        tags = sample.rows["tag"].to_numpy() if "tag" in sample.rows else np.full(len(counts), None)
        again = (
            occasion
            > pd.Series(occasion).groupby(tags).transform("min").reindex(range(len(counts))).to_numpy()
        )
    if (again & (occasion == 1)).any():
        earlier = counted(counts[again & (occasion == 1)].sum(), "fish", "fish")
        sample.warnings.append(
            f"{earlier} on the first run already had a mark, and counted as marked on that run."
        )
        again = again & (occasion > 1)
    if sample.has("marked"):
        given = (sample.numbers("marked") > 0) | ((occasion == 1) & (sample.numbers("recaptured") > 0))
    elif sample.has("tag") and not sample.has("recaptured"):
        given = sample.rows["tag"].notna().to_numpy()
    else:
        given = np.ones(len(counts), dtype=bool)
    last = int(sample.numbers("_last_occasion").max())
    new, caught, recaptured = (
        np.bincount(occasion - 1, counts * w, last) for w in (given & ~again, 1, again)
    )
    return np.cumsum(new) - new, caught, recaptured


def _from_table(sample: Sample, options: MarkOptions) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    occasion = sample.numbers("occasion")
    if len(np.unique(occasion)) < len(occasion):
        raise InputError(
            "An occasion has more than one row.", f"Group by {telling_columns(sample, 'occasion')}."
        )
    marked, caught, recaptured = (
        sample.numbers(c)[np.argsort(occasion)] for c in ("marked", "caught", "recaptured")
    )
    if np.isnan(recaptured[1:]).any() or (len(caught) == 1 and np.isnan(marked + recaptured).any()):
        raise InputError("A count of marked or recaptured fish is blank.", "Enter it, with 0 for none.")
    recaptured = np.nan_to_num(recaptured)
    if len(caught) == 1:
        return marked, caught, recaptured
    if np.isnan(marked).all():
        marked, meaning = caught - recaptured, "newly-marked"
    elif np.isnan(marked[1:-1]).any():
        raise InputError("A count of marked fish is blank.", "Enter it, with 0 for none.")
    else:
        meaning = (
            _meaning(np.nan_to_num(marked), caught, recaptured)
            if options.marked == "auto"
            else options.marked
        )
    if meaning == "at-large":
        if np.isnan(marked[-1]):
            raise InputError("The marks at large on the last occasion are blank.", "Enter them.")
        return np.nan_to_num(marked), caught, recaptured
    if np.ptp(occasion) + 1 > len(occasion):
        raise InputError("An occasion is missing, so the marks at large are not known.", "Enter its row.")
    added = np.nan_to_num(marked) - (recaptured if meaning == "released" else 0)
    return np.cumsum(added) - added, caught, recaptured


def _meaning(marked: np.ndarray, caught: np.ndarray, recaptured: np.ndarray) -> str:
    """What a column of marks over several occasions counts, where its numbers leave no doubt."""
    if marked[0] == 0 or recaptured[0] > 0 or (marked > caught).any():
        return "at-large"
    new, early = caught - recaptured, slice(0, -1)
    if (marked > new).any():
        return "released"
    if (marked[early] == new[early]).all() or (marked[early] < recaptured[early]).any() or len(marked) == 2:
        return "newly-marked"
    raise InputError(
        "The marked column could count the fish newly marked on each occasion, or all marked fish released.",
        "Set the option marked to newly-marked or released.",
    )


def log_likelihood(number: np.ndarray, marks: Marks) -> np.ndarray:
    """Binomial recaptures, each fish caught being marked with probability M / N."""
    share = marks.at_large / number[..., None]
    unmarked = marks.caught - marks.recaptured
    return (scipy.special.xlogy(marks.recaptured, share) + scipy.special.xlog1py(unmarked, -share)).sum(
        axis=-1
    )


def marks_fit(marks: Marks, number: float, se: float, charts: list[Chart]) -> Fit:
    """Report an estimate with its profile interval, and no more confidence than the recaptures give."""
    if not marks.at_large @ marks.caught > 0:
        cause = "No fish were marked" if not marks.at_large.any() else "No fish were caught after the marking"
        return Fit(
            values=abundance_values(np.nan, np.nan, (np.nan, np.inf), marks.distinct, marks.water),
            sentence=f"At least {marks.distinct:,.0f} fish. {cause}, so there is no estimate.",
            warnings=[f"{cause}, so there are no recaptures, no estimate and no upper limit."],
        )
    found, recaptures = profile(lambda n: log_likelihood(n, marks), marks.distinct), marks.recaptured.sum()
    warnings, limits = [], (found.lower[0], found.upper[0])
    if recaptures == 0:
        warnings.append("There were no recaptures, so there is no upper limit. Rely on the lower limit only.")
        limits, se = (limits[0], np.inf), np.nan
    elif recaptures < _FEW_RECAPTURES:
        warnings.append(
            f"With only {counted(recaptures, 'recapture')}, the estimate is loose and may run low."
        )
    values = abundance_values(max(number, marks.distinct), se, limits, marks.distinct, marks.water)
    sentence = (
        f"About {with_interval(values[0])}, from {counted(recaptures, 'recapture')} of "
        f"{marks.at_large[-1]:,.0f} marked."
        if recaptures
        else f"At least {values[0].lower:,.0f} fish; with no recaptures there is no upper limit."
    )
    return Fit(
        values=values, sentence=sentence, warnings=warnings, charts=[*charts, _support(marks, values[0])]
    )


def _support(marks: Marks, number: Value) -> Chart:
    grid = np.geomspace(
        max(marks.distinct, 0.7 * number.lower), 1.5 * (number.upper or 10 * number.lower), 80
    )
    heights = log_likelihood(grid, marks)
    layers = [
        Line(name="Likelihood", x=grid, y=np.exp(heights - heights.max())),
        Line(name="Edge of the 95% interval", x=grid[[0, -1]], y=np.exp([-PROFILE_DROP] * 2), dashed=True),
    ]
    return Chart(
        title="Support for each abundance", x="Abundance (fish)", y="Relative likelihood", layers=[*layers]
    )


method = functools.partial(
    Method,
    family="Abundance",
    by=BY_VISIT,
    uses=(SET_SCALE,),
    inputs=MARK_INPUTS,
    parameters={"N": "Abundance"},
    lacks=lacks_marks,
)
