"""A season's effort and catch, expanded from the days sampled, with weekdays and weekends as strata."""

import datetime

import numpy as np
import pandas as pd
from pydantic import Field

from engine.errors import InputError
from engine.estimators.anglers._interviews import catch_rate, complete_interviews
from engine.estimators.anglers._matched_uses import SET_EFFORT
from engine.estimators.charts import Chart, Points
from engine.estimators.declaration import FurtherTable, Method, Options
from engine.estimators.grouping import split
from engine.estimators.regression import positive_value, t95
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, with_interval

_DAY_TYPES = {False: "Weekdays", True: "Weekends and holidays"}
_TOTALS = {"caught": ("catch", "Catch"), "kept": ("harvest", "Harvest")}
_DAY_LENGTHS = ("day_hours", "day length", "day_length", "daylength", "lofp")
_MOST_DAYS_BEYOND = 14
_EVERY_PARTY = (
    "That holds only if every party was interviewed while the clerk was there; a roving survey needs "
    "angler counts."
)
_NO_HARVEST = "Some interviews do not say how many fish were kept, so their harvest is not given."


class EffortOptions(Options):
    first_day: datetime.date | None = Field(
        None,
        title="First day of the season",
        description="As 2024-05-01. Blank: the start of the first month sampled.",
    )
    last_day: datetime.date | None = Field(
        None, title="Last day of the season", description="Blank: the end of the last month sampled."
    )
    holidays: list[datetime.date] = Field(
        default=[], title="Holidays", description="Dates that count as weekends."
    )
    day_hours: float | None = Field(
        None,
        gt=0,
        le=24,
        title="Fishing day (hours)",
        description="For angler counts: the hours that they stand for.",
    )
    period_share: float | None = Field(
        None,
        gt=0,
        le=1,
        title="Share of a day's trips that one shift meets",
        description="For interviews at an access point. Blank: one over the number of periods, or "
        "the whole day.",
    )


def _named(sample: Sample, *names: str) -> str | None:
    return next(
        (str(c) for c in sample.rows if str(c).strip().casefold() in names and sample.has(str(c))), None
    )


def prepare(sample: Sample, options: EffortOptions) -> None:
    days = pd.to_datetime(sample.rows["date"]).dt.normalize()
    sample.rows = sample.rows.assign(date=days)
    first, last = pd.Timestamp(options.first_day or days.min()), pd.Timestamp(options.last_day or days.max())
    sample.drop((days < first) | (days > last), "the date is outside the season")
    if sample.kind == "creel":
        _prepare_interviews(sample, options)
    else:
        _prepare_counts(sample, options)


def _prepare_interviews(sample: Sample, options: EffortOptions) -> None:
    before = len(sample.set_aside)
    complete_interviews(sample)
    if len(sample.set_aside) > before:
        sample.warnings.append("The interviews set aside are missing from the totals, which so run low.")
    period = _named(sample, "period", "shift")
    share = options.period_share or 1 / (sample.rows[period].nunique() if period else 1)
    shifts: pd.Series | int = 1
    if period:
        # A shift worked at one site covers none of the day at another.
        days = sample.rows.groupby(["date", "site"] if "site" in sample.by else ["date"], dropna=False)
        shifts = days[period].transform("nunique").clip(lower=1)
    sample.rows = sample.rows.assign(_covered=np.minimum(share * shifts, 1))


def _prepare_counts(sample: Sample, options: EffortOptions) -> None:
    sample.drop(~(sample.numbers("count") >= 0), "count is blank or negative")
    column = _named(sample, *_DAY_LENGTHS)
    if not (options.day_hours or column):
        raise InputError("Counts of anglers need the length of the fishing day.", "Set the option day_hours.")
    sample.rows = sample.rows.assign(_day_hours=options.day_hours or sample.numbers(column or ""))
    hours = sample.numbers("_day_hours")
    sample.drop(~((hours > 0) & (hours <= 24)), "the length of the fishing day is not from 0 to 24 hours")


def _kept_in_part(sample: Sample) -> bool:
    """Whether some catches say how many fish were kept and others do not."""
    blank = np.isnan(sample.numbers("kept")[sample.numbers("caught") > 0])
    return bool(blank.any() and not blank.all())


def _daily(sample: Sample) -> pd.DataFrame:
    """Each sampled day's estimated totals."""
    if sample.kind == "creel":
        columns = {"angler_hours": "effort", "caught": "caught", "kept": "kept"}
        whole = {new: sample.numbers(old) / sample.numbers("_covered") for old, new in columns.items()}
        if _kept_in_part(sample):
            sample.warnings.append(_NO_HARVEST)
        return pd.DataFrame(whole).dropna(axis=1).groupby(sample.rows["date"].to_numpy()).sum()
    if sample.has("site") and sample.rows["site"].nunique() > 1:
        raise InputError(
            "Counts from several sites cannot be averaged.", "Group by site, and add the results."
        )
    hours = pd.DataFrame({"effort": sample.numbers("count") * sample.numbers("_day_hours")})
    return hours.groupby(sample.rows["date"].to_numpy()).mean()


def _season(sampled: pd.DatetimeIndex, options: EffortOptions) -> pd.DatetimeIndex:
    first = options.first_day or sampled.min().replace(day=1)
    days = pd.date_range(first, options.last_day or sampled.max() + pd.offsets.MonthEnd(0))
    stated = options.first_day or options.last_day
    return days if stated else days[days.to_period("M").isin(sampled.to_period("M"))]


def _is_weekend(days: pd.DatetimeIndex, options: EffortOptions) -> np.ndarray:
    return (days.day_of_week >= 5) | days.isin(pd.to_datetime(options.holidays))


def _expand(strata: list[tuple[int, np.ndarray]]) -> tuple[float, float, float]:
    """A total over strata of (days, sampled values), its standard error, and Satterthwaite's degrees.

    There is no finite-population correction, because a day's value is itself an estimate.
    """
    sizes = np.array([len(values) for _, values in strata])
    variances = np.array([days**2 * v.var(ddof=1) / len(v) if len(v) > 1 else np.nan for days, v in strata])
    degrees = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum() if variances.sum() > 0 else 1.0
    return sum(days * values.mean() for days, values in strata), np.sqrt(variances.sum()), degrees


def _total(
    parameter: str, label: str, unit: str, value: float, se: float, degrees: float, **at: object
) -> Value:
    return positive_value(parameter, value, se, t95(degrees), label=label, unit=unit, at=at)


def _catch_from_interviews(
    sample: Sample, effort: Value, degrees: float, season: pd.DatetimeIndex
) -> list[Value]:
    """Effort times the catch rate, with Goodman's variance of a product."""
    interviews = Sample(sample.tables["interviews"], "creel")
    if interviews.has("date"):
        interviews.drop(
            ~pd.to_datetime(interviews.rows["date"]).dt.normalize().isin(season), "outside the season"
        )
    if interviews.has("site") and (interviews.rows["site"] == sample.group.get("site")).any():
        interviews.rows = interviews.rows[interviews.rows["site"] == sample.group["site"]]
    elif interviews.has("site") and sample.group.get("site") is not None:
        sample.warnings.append(
            "No interview is from this site, so its catch rate is that of the other sites."
        )
    if interviews.rows.empty:
        sample.warnings.append("No interview falls in this season, so there is no catch.")
        return []
    interviews.by = ("species",) if interviews.has("species") else ()
    complete_interviews(interviews)
    sample.warnings += [f"Interviews: {note}" for note in (*interviews.warnings, *interviews.set_aside)]
    if _kept_in_part(interviews):
        sample.warnings.append(_NO_HARVEST)
    values, effort_se = [], np.nan if effort.se is None else effort.se
    for at, rows in split(interviews.rows, interviews.by):
        for column, (parameter, label) in _TOTALS.items():
            rate, se, _ = catch_rate(Sample(rows, "creel"), column)
            variance = (effort.value * se) ** 2 + (rate * effort_se) ** 2 - (se * effort_se) ** 2
            if np.isfinite(rate):
                values.append(
                    _total(parameter, label, "fish", effort.value * rate, np.sqrt(variance), degrees, **at)
                )
    return values


def fit(sample: Sample, options: EffortOptions) -> Fit:
    daily = _daily(sample)
    sampled = pd.DatetimeIndex(daily.index)
    season = _season(sampled, options)
    weekend, weekends = _is_weekend(sampled, options), _is_weekend(season, options)
    days = {kind: int((weekends == kind).sum()) for kind in _DAY_TYPES if (weekends == kind).any()}
    for kind in days:
        if not (weekend == kind).any():
            raise InputError(f"No {_DAY_TYPES[kind].lower()} were sampled.", "Sample both kinds of day.")
        if (weekend == kind).sum() == 1:
            sample.warnings.append(f"{_DAY_TYPES[kind]} were sampled once only, so there is no interval.")
    if len(season) > 366:
        sample.warnings.append("The season is longer than a year. Group by year.")
    beyond = int(((season < sampled.min()) | (season > sampled.max())).sum())
    if beyond > _MOST_DAYS_BEYOND and not (options.first_day and options.last_day):
        sample.warnings.append(
            f"The season was taken to be whole months, which adds {beyond} days before the first day sampled "
            "or after the last. Give its first and last day."
        )
    totals = {
        c: _expand([(n, daily[c].to_numpy()[weekend == kind]) for kind, n in days.items()]) for c in daily
    }
    values = [_total("effort", "Effort", "hours", *totals.pop("effort"))]
    values += [_total(*_TOTALS[str(column)], "fish", *total) for column, total in totals.items()]
    if sample.kind == "angler_counts" and "interviews" in sample.tables:
        values += _catch_from_interviews(sample, values[0], max(len(daily) - len(days), 1), season)
    hours = daily["effort"].to_numpy()
    rows = [(_DAY_TYPES[k], n, (weekend == k).sum(), hours[weekend == k].mean()) for k, n in days.items()]
    points = [Points(name=_DAY_TYPES[k], x=sampled[weekend == k], y=hours[weekend == k]) for k in days]
    span = f"{season[0]:%Y-%m-%d} to {season[-1]:%Y-%m-%d}"
    return Fit(
        values=values,
        sentence=f"Anglers fished about {with_interval(values[0])} over {len(season)} days ({span}), "
        f"from {counted(len(daily), 'day')} sampled."
        + (f" {_EVERY_PARTY}" if sample.kind == "creel" else ""),
        charts=[
            Chart(title="Effort on the days sampled", x="Date", y="Effort (hours a day)", layers=[*points])
        ],
        tables=[
            Table(
                title="Kinds of day", columns=["Kind", "In the season", "Sampled", "Hours a day"], rows=rows
            )
        ],
        details={"days": len(season)},
    )


METHOD = Method(
    name="creel-effort",
    title="Creel: effort and catch of a season",
    family="Anglers",
    order=2,
    question="How many hours were fished over the season, and how many fish caught?",
    inputs={"creel": ("date",), "angler_counts": ("date",)},
    parameters={"effort": "Effort"},
    options=EffortOptions,
    by=("site", "species"),
    tables=(
        FurtherTable("interviews", "Interviews", "With angler counts, they turn effort into catch.", "creel"),
    ),
    prepare=prepare,
    fit=fit,
    uses=(SET_EFFORT,),
    assumptions=(
        "Days were drawn at random among weekdays and among weekends, and shifts or counts at "
        "random in the day.",
        "From interviews alone, every party that left during a shift was interviewed. A shift "
        "that met nobody "
        "has no row and is missed, which makes effort too high; angler counts do not have that fault.",
        "Without stated dates, the season is the whole of each month that was sampled.",
    ),
    source="Pollock, Jones and Brown (1994), Angler survey methods and their applications in "
    "fisheries management.",
)
