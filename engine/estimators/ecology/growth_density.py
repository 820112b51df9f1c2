"""Length at one age against density at the site, in its tributary and in the whole river."""

import numpy as np
import pandas as pd
from pydantic import Field

from engine.ecology.questions import HABITAT, TALBOT
from engine.errors import InputError
from engine.estimators.charts import Chart, Line, Points
from engine.estimators.declaration import Method
from engine.estimators.ecology._counts import spawners_by_year
from engine.estimators.ecology._density import AgeOptions, lacks_years, with_ages
from engine.estimators.ecology._nested import nested
from engine.estimators.ecology._regression import estimated, indicators, straight_line
from engine.estimators.ecology.site_response import SPAWNERS, SpawnerOptions
from engine.estimators.grouping import find_column
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample

FEWEST_YEARS = 5
_TRIBUTARY_COLUMNS = ("tributary", "stream")


class GrowthDensityOptions(SpawnerOptions, AgeOptions):
    age: int = Field(
        1, ge=0, le=20, title="Age", description="The age whose length and density are compared."
    )
    tributary_column: str = Field(
        "", title="Column naming the tributary", description="By default one called tributary or stream."
    )


def _visits(sample: Sample, options: GrowthDensityOptions) -> tuple[pd.DataFrame, str]:
    """Mean length and density by site and year, and the unit of that density."""
    named = (
        [options.tributary_column]
        if options.tributary_column
        else [c for c in sample.rows if str(c).casefold() in _TRIBUTARY_COLUMNS]
    )
    tributary = sample.rows[find_column(sample.rows, str(named[0]))].astype(str) if named else "the river"
    sizes = {"area_m2": "fish in 100 m²", "reach_m": "fish in 100 m"}
    size = next((column for column in sizes if (sample.numbers(column) > 0).all()), None)
    number = sample.counts() * (np.floor(sample.numbers("age")) == options.age)
    length = sample.numbers("length_mm")
    rows = sample.rows[["site", "year"]].assign(
        tributary=tributary, size=sample.numbers(size) / 100 if size else 1.0, number=number,
        measured=number * np.isfinite(length), summed=number * np.nan_to_num(length),
    )  # fmt: skip
    sums = dict.fromkeys(["number", "measured", "summed"], "sum")
    visits = rows.groupby(["site", "year"]).agg({"tributary": "first", "size": "max", **sums}).reset_index()
    visits = visits.assign(
        year=visits["year"].astype(int),
        length=visits["summed"] / visits["measured"],
        density=visits["number"] / visits["size"],
    )
    return visits[visits.groupby("site")["year"].transform("size") > 1], sizes[
        size
    ] if size else "fish a site"


def fit(sample: Sample, options: GrowthDensityOptions) -> Fit:
    visits, unit = _visits(sample, options)
    # Departures from each site's mean, so that good sites, or which sites were visited, make no trend.
    local = visits["density"] - visits.groupby("site")["density"].transform("mean")
    scales = pd.DataFrame({"site": local})
    if visits["tributary"].nunique() > 1 and visits["tributary"].nunique() < visits["site"].nunique():
        scales["tributary"] = local.groupby([visits["tributary"], visits["year"]]).transform("mean")
    else:
        sample.warnings.append(
            "There is no tributary scale: it takes a column that groups the sites into two tributaries "
            "or more."
        )
    if visits["site"].nunique() > 1:
        scales["river"] = local.groupby(visits["year"]).transform("mean")
    if (spawners := spawners_by_year(sample, options.lag_years)) is not None:
        scales["spawners"] = visits["year"].map(spawners)
    else:
        sample.warnings.append("With no spawner counts, their effect is not separated from that of density.")
    kept = visits["length"].notna() & scales.notna().all(axis=1)
    visits, scales = visits[kept], scales[kept]
    years, sites = visits["year"].nunique(), visits["site"].nunique()
    if years < FEWEST_YEARS or len(visits) < sites + len(scales.columns) + 3:
        raise InputError(
            f"Too few years: age-{options.age} fish were measured at revisited sites in {years}.",
            f"It takes at least {FEWEST_YEARS}, with spawner counts for each if any are given.",
        )

    design = np.column_stack([scales, indicators(visits["site"])])
    model = nested(
        design,
        visits["length"].to_numpy(float),
        visits["year"].to_numpy(),
        pd.factorize(visits["tributary"])[0],
    )
    # A river-wide effect is seen once a year, however many fish were measured.
    yearly = years - 1 - sum(scale in scales for scale in ("river", "spawners"))
    by_tributary = len(visits.groupby(["tributary", "year"])) - years - visits["tributary"].nunique()
    spare = {"site": model.spare, "tributary": max(by_tributary, 1), "river": yearly, "spawners": yearly}
    values = [
        estimated(
            "slope",
            model.coefficients[i],
            model.errors[i],
            spare[scale],
            at={"scale": scale},
            unit="mm a spawner" if scale == "spawners" else f"mm for one more {unit}",
        )
        for i, scale in enumerate(scales.columns)
    ]
    length = visits["length"] - visits.groupby("site")["length"].transform("mean")
    alone = Table(
        title="Each scale alone",
        columns=["Scale", "Correlation with length", "With site means removed"],
        rows=[[scale, scales[scale].corr(visits["length"]), scales[scale].corr(length)] for scale in scales],
        note="The scales rise and fall together, so only the joint slopes tell them apart.",
    )
    return Fit(
        values=values,
        sentence=_sentence(values, options.age),
        charts=[_chart(scales[s], length, unit) for s in scales],
        tables=[alone],
    )


def _sentence(values: list[Value], age: int) -> str:
    words = {
        "site": "their own site is crowded",
        "tributary": "their tributary is crowded",
        "river": "the whole river is crowded",
        "spawners": "they had many parents",
    }
    clear = [words[value.at["scale"]] for value in values if value.upper < 0]
    if not clear:
        return f"With the scales taken together, none clearly makes age-{age} fish smaller."
    return f"With the other scales held level, age-{age} fish are smaller when {', and when '.join(clear)}."


def _chart(density: pd.Series, length: pd.Series, unit: str) -> Chart:
    ends = np.array([density.min(), density.max()])
    level, slope = straight_line(density, length).coefficients
    spawners = density.name == "spawners"
    return Chart(
        title="Length against spawners" if spawners else f"Length against {density.name} density",
        x="Spawners" if spawners else f"Density above its usual level ({unit})",
        y="Length above the site's mean (mm)",
        layers=[
            Points.thinned(density, length, "Visits"),
            Line(name="This scale alone", x=ends, y=level + slope * ends),
        ],
    )


METHOD = Method(
    name="growth-density",
    title="Growth against density, at three scales",
    family=HABITAT,
    question="Is it the site, the tributary or the whole river that crowds a young fish?",
    inputs={"fish": ("site", "year")},
    parameters={"slope": "Change in length, with the other scales held level"},
    fit=fit,
    options=GrowthDensityOptions,
    by=("species",),
    across=("site", "year"),
    prepare=with_ages,
    lacks=lacks_years,
    tables=(SPAWNERS,),
    assumptions=(
        "Each site is sampled once a year, at the same season and with the same effort.",
        "The mean length at a visit is one observation; visits in one year, and in one tributary, "
        "share their weather.",
    ),
    source=f"{TALBOT}, chapter 4",
    order=3,
)
