"""Effective density from a table of fish: the summed squares of juveniles' lengths, in mm² a square metre."""

import numpy as np
import pandas as pd
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options
from engine.estimators.sample import Sample
from engine.estimators.wording import counted

AXIS = "Effective density (mm² of squared length a m²)"
VISIT = ["site", "year"]


class AgeOptions(Options):
    age_breaks_mm: list[float] = Field(
        [],
        max_length=20,
        title="Lengths that divide the ages",
        description="For fish with no age: where ages 1, 2 and so on begin, such as 70, 115, 150 mm. "
        "Sound only where the ages do not overlap.",
        json_schema_extra={"unit": "mm"},
    )


class DensityOptions(AgeOptions):
    youngest_age: int = Field(
        1, ge=0, le=20, title="Youngest age", description="Fry are seldom fully caught."
    )
    oldest_age: int = Field(
        4, ge=0, le=30, title="Oldest juvenile age", description="Older fish do not crowd."
    )
    area_m2: float | None = Field(
        None,
        gt=0,
        title="Area sampled",
        description="For visits whose area is not in the survey.",
        json_schema_extra={"unit": "m²"},
    )
    share_caught: float = Field(
        1.0, gt=0, le=1, title="Share of the fish that were caught",
        description="Leave it at 1 if the counts are estimates of abundance.",
    )  # fmt: skip


def with_ages(sample: Sample, options: AgeOptions) -> None:
    """Age the fish that have none by their length, if the options say how."""
    sample.require("length_mm")
    if options.age_breaks_mm:
        length, age = sample.numbers("length_mm"), sample.numbers("age")
        by_length = np.searchsorted(sorted(options.age_breaks_mm), length, side="right")
        sample.rows = sample.rows.assign(age=np.where(np.isnan(age) & np.isfinite(length), by_length, age))
    if not sample.has("age"):
        raise InputError(
            "This method needs age, which this survey does not have.",
            "Give the lengths that divide the ages (age_breaks_mm), or say which column holds them.",
        )


def lacks_years(survey: Sample) -> str:
    """What a survey needs before year classes can be followed through it."""
    if not survey.has("length_mm"):
        return "lengths"
    return "" if survey.has("year") and survey.rows["year"].nunique() >= 5 else "five years"


def with_sites(sample: Sample) -> None:
    """Give every row a site, so that a survey of one unnamed site groups like any other."""
    if sample.has("site"):
        sample.drop(sample.rows["site"].isna(), "site is blank")
    else:
        sample.rows = sample.rows.assign(site="the site")


def add_densities(sample: Sample, options: DensityOptions, visit: list[str]) -> None:
    """Add each row's `number`, and its visit's density of its own species and of all the others."""
    with_sites(sample)
    rows = sample.rows.assign(
        number=sample.counts() / options.share_caught, area_m2=sample.numbers("area_m2")
    )
    rows["species"] = rows["species"].fillna("unnamed") if sample.has("species") else "unnamed"
    area = rows.groupby(visit)["area_m2"].transform("max").fillna(options.area_m2 or np.nan)
    if not (area > 0).any():
        raise InputError(
            "A density needs the area sampled, which this survey lacks.", "Give the option area_m2."
        )
    if mixed := int((rows.groupby(visit)["area_m2"].nunique() > 1).sum()):
        sample.warnings.append(
            f"The area differs within {counted(mixed, 'visit')}, and the largest was used. "
            "If the rows are of separate reaches, give each its own site."
        )
    age, length = sample.numbers("age"), sample.numbers("length_mm")
    rows["juvenile"] = ~((age < options.youngest_age) | (age > options.oldest_age))
    # A fish that was counted but not measured still crowds, at the mean length of its kind.
    rows["squared"] = length**2
    alike = rows.assign(age=np.nan_to_num(age, nan=-1))
    for keys in ([*visit, "species", "age"], ["species", "age"], ["species"]):
        rows["squared"] = rows["squared"].fillna(alike.groupby(keys)["squared"].transform("mean"))
    rows["share"] = rows["juvenile"] * rows["number"] * rows["squared"] / area
    rows["own_density"] = rows.groupby([*visit, "species"])["share"].transform("sum")
    rows["other_density"] = (rows.groupby(visit)["share"].transform("sum") - rows["own_density"]).clip(
        lower=0
    )
    sample.rows = rows
    sample.drop(~(area > 0), "the area sampled is blank")


def year_classes(sample: Sample, options: DensityOptions) -> pd.DataFrame:
    """Each juvenile year class at a site beside itself a year later, if the site was visited again."""
    rows = sample.rows[sample.rows["age"].notna()]
    if sample.has("date"):
        days = pd.to_datetime(rows["date"]).groupby([rows[column] for column in VISIT])
        if ((days.max() - days.min()) > pd.Timedelta(days=31)).any():
            raise InputError(
                "A site was sampled in more than one month of a year, so its fish would be counted twice.",
                "Filter the survey to one visit a year, in the same season.",
            )
    measured = rows["number"].where(rows["length_mm"].notna(), 0.0)
    rows = rows.assign(
        age=np.floor(rows["age"]).astype(int), measured=measured, summed=measured * rows["length_mm"]
    )
    classes = rows.groupby([*VISIT, "age"])[["number", "measured", "summed"]].sum().reset_index()
    classes["length_mm"] = classes["summed"] / classes["measured"]
    later = classes.assign(year=classes["year"] - 1, age=classes["age"] - 1)
    pairs = classes.merge(later, how="left", on=[*VISIT, "age"], suffixes=("", "_next"))
    densities = rows.groupby(VISIT)[["own_density", "other_density", "revisited"]].first().reset_index()
    pairs = pairs.merge(densities, on=VISIT).fillna({"number_next": 0.0})
    followed = pairs["age"].between(options.youngest_age, options.oldest_age - 1)
    return pairs[followed & pairs["revisited"] & (pairs["number"] > 0)].reset_index(drop=True)


def prepare_years(sample: Sample, options: DensityOptions) -> None:
    """Densities by site and year. A site counts as revisited if any species has a row there next year."""
    with_ages(sample, options)
    add_densities(sample, options, VISIT)
    rows = sample.rows
    visits = pd.MultiIndex.from_frame(rows[VISIT])
    sample.rows = rows.assign(
        revisited=pd.MultiIndex.from_arrays([rows["site"], rows["year"] + 1]).isin(visits)
    )
    if unaged := int(rows["age"].isna().sum()):
        sample.warnings.append(f"{unaged:,} rows have no age. They crowd as juveniles, but are not followed.")
