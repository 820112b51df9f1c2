"""Creel rows as whole interviews, in which a species that is not listed was not caught."""

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.sample import Sample
from engine.estimators.wording import counted

_CATCH = ["caught", "kept"]


def complete_interviews(sample: Sample) -> None:
    """Leave one row for each interview (and species, if the groups part them), with `angler_hours`."""
    if not sample.has("angler_hours"):
        party = np.nan_to_num(sample.numbers("anglers"), nan=1.0)
        sample.rows = sample.rows.assign(angler_hours=sample.numbers("hours") * party)
    if not sample.has("angler_hours") or not (sample.has("caught") or sample.has("kept")):
        raise InputError("Interviews need the hours fished and the catch.", "Say which columns hold them.")
    if not sample.has("caught"):
        sample.warnings.append("Only kept fish are recorded, so the catch here is the harvest.")
        sample.rows = sample.rows.assign(caught=sample.numbers("kept"), kept=np.nan)
    sample.drop(~(sample.numbers("angler_hours") > 0), "the hours fished are blank or zero")
    listed = sample.rows["species"].notna().to_numpy() if sample.has("species") else True
    sample.rows = sample.rows.assign(_interview=_interview_ids(sample))
    blank = np.isnan(sample.numbers("caught")) & listed
    unread = sample.rows[blank | (sample.numbers("kept") > sample.numbers("caught"))]
    sample.drop(blank, "caught is blank")
    sample.drop(sample.numbers("kept") > sample.numbers("caught"), "more fish are kept than caught")
    caught = np.nan_to_num(sample.numbers("caught"))
    rows = sample.rows.assign(caught=caught, kept=np.where(caught == 0, 0, sample.numbers("kept")))
    trips = rows.drop_duplicates("_interview").drop(columns=_CATCH)
    if sample.has("anglers") and (unsized := trips["anglers"].isna().sum()):
        sample.warnings.append(
            f"{counted(unsized, 'party', 'parties')} of unknown size counted as one angler."
        )
    keys = ["_interview"]
    if "species" in sample.by:
        keys.append("species")
        names = rows["species"][rows["species"].notna() | (rows["caught"] > 0)].drop_duplicates()
        trips = trips.drop(columns="species").merge(names.to_frame(), how="cross")
    unknown = rows.assign(kept=rows["kept"].isna()).groupby(keys, dropna=False)["kept"].any()
    catch = rows.groupby(keys, dropna=False)[_CATCH].sum()
    catch["kept"] = catch["kept"].mask(unknown, -1)
    trips = trips.merge(catch.reset_index(), on=keys, how="left").fillna(dict.fromkeys(_CATCH, 0))
    # A catch that was set aside is unknown, and must not come back as a catch of zero.
    found = trips[keys].merge(unread[keys].drop_duplicates(), how="left", indicator=True)
    trips = trips[(found["_merge"] == "left_only").to_numpy()]
    sample.rows = trips.assign(kept=trips["kept"].where(trips["kept"] >= 0))


def _interview_ids(sample: Sample) -> np.ndarray:
    """Interview numbers often start again each day or site, and a row with none stands alone."""
    alone = -1 - np.arange(len(sample.rows))
    if not sample.has("interview"):
        if sample.has("species") and sample.rows["species"].nunique() > 1:
            sample.warnings.append("No column names the interview, so each row counts as a trip of its own.")
        return alone
    keys = [column for column in ("interview", "site", "date") if sample.has(column)]
    ids = sample.rows.groupby(keys, dropna=False).ngroup().to_numpy()
    return np.where(pd.notna(sample.rows["interview"]), ids, alone)


def ratio_of_means(top: np.ndarray, bottom: np.ndarray) -> tuple[float, float]:
    """sum(top) / sum(bottom) and its standard error, with each element a sampled unit."""
    ratio, size = top.sum() / bottom.sum(), len(top)
    variance = np.divide(((top - ratio * bottom) ** 2).sum() * size, size - 1)
    return ratio, np.sqrt(variance) / bottom.sum()


def catch_rate(sample: Sample, column: str = "caught") -> tuple[float, float, str]:
    """Fish an angler-hour, its standard error, and the estimator's name.

    Anglers met in mid-trip are met in proportion to their trip's length, which the mean of ratios undoes.
    """
    fish, hours = sample.numbers(column), sample.numbers("angler_hours")
    long_enough = hours / np.fmax(sample.numbers("anglers"), 1) >= 0.5
    if np.mean(sample.numbers("complete") == 0) > 0.5 and long_enough.any():
        rates = (fish / hours)[long_enough]
        return *ratio_of_means(
            rates, np.ones(len(rates))
        ), "mean of ratios, over trips of half an hour or more"
    return *ratio_of_means(fish, hours), "ratio of means"
