"""Each site's response to the river's spawners, n = a S^b. Sites with high b empty first."""

import numpy as np
import pandas as pd
import scipy
from pydantic import Field

from engine.ecology.questions import HABITAT, TALBOT
from engine.errors import InputError
from engine.estimators.charts import Chart, Layer, Line, Points
from engine.estimators.declaration import FurtherTable, Method, Options
from engine.estimators.ecology import _regression as regression
from engine.estimators.ecology._counts import by_site_and_year, spawners_by_year, yearly_total
from engine.estimators.ecology._regression import Regression
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import percent, rounded

FEWEST_YEARS = 3
SPAWNERS = FurtherTable(
    "spawners",
    "Spawners",
    "The river's spawners or redds by year, if the survey has no spawners column.",
    "counts",
)


class SpawnerOptions(Options):
    lag_years: int = Field(
        2,
        ge=0,
        le=15,
        title="Years from spawning to the count",
        description="Used with a further table of spawners. Age-1 parr follow their parents by two years.",
    )


def _series(sample: Sample, options: SpawnerOptions) -> dict[str, pd.DataFrame]:
    """Each usable site's counts beside the spawners. The others are explained in the warnings."""
    counts, spawners = by_site_and_year(sample), spawners_by_year(sample, options.lag_years)
    if spawners is None:
        if len(counts) < 3:
            raise InputError(
                "There are no spawner counts, and too few sites to stand in for them.", SPAWNERS.description
            )
        sample.warnings.append(
            "With no spawner counts, each site is set against the total of the other sites."
        )
    usable, left_out = {}, []
    for site, row in counts.iterrows():
        river = yearly_total(counts.drop(index=site)) if spawners is None else spawners
        rows = pd.DataFrame({"count": row, "spawners": river[river > 0]}).dropna()
        occupied = rows.loc[rows["count"] > 0, "spawners"].unique()
        if rows["spawners"].nunique() < FEWEST_YEARS:
            left_out.append((f"Too few years (under {FEWEST_YEARS} with different spawner counts)", site))
        elif len(occupied) == 0:
            left_out.append(("Always empty, and so unable to show a decline", site))
        elif len(occupied) == 1 and occupied[0] in (rows["spawners"].min(), rows["spawners"].max()):
            left_out.append(
                ("Fish only in the year of most or fewest spawners, which gives no finite slope", site)
            )
        else:
            usable[str(site)] = rows
    reasons = [f"{why}: {', '.join(str(s) for w, s in left_out if w == why)}." for why in dict(left_out)]
    if not usable:
        raise InputError(
            f"No site can be fitted. {' '.join(reasons)}", "Check that the spawners' years match the counts'."
        )
    sample.warnings += [f"Sites left out. {reason}" for reason in reasons]
    return usable


def _fit_site(rows: pd.DataFrame) -> Regression:
    design = np.column_stack([np.ones(len(rows)), np.log(rows["spawners"])])
    return regression.quasi_poisson(design, rows["count"].to_numpy(float))


def _common_slope(series: dict[str, pd.DataFrame]) -> tuple[float, float]:
    """The one slope that fits all sites best, and its deviance. Each site's level has a closed form."""
    rows = pd.concat(series.values())
    site = np.repeat(np.arange(len(series)), [len(part) for part in series.values()])
    counts, logs = rows["count"].to_numpy(float), np.log(rows["spawners"].to_numpy(float))

    def deviance(slope: float) -> float:
        shape = np.exp(slope * (logs - logs.mean()))
        fitted = shape * (np.bincount(site, counts) / np.bincount(site, shape))[site]
        return 2 * float(scipy.special.xlogy(counts, counts / fitted).sum())

    best = scipy.optimize.minimize_scalar(deviance, (0.0, 1.0))
    return float(best.x), float(best.fun)


def shrunk(slopes: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """Slopes drawn towards their mean as far as they are noise (DerSimonian and Laird's spread)."""
    weights = 1 / variances
    excess = weights @ (slopes - np.average(slopes, weights=weights)) ** 2 - (len(slopes) - 1)
    spread = max(excess / max(weights.sum() - weights @ weights / weights.sum(), 1e-300), 1e-9)
    centre = np.average(slopes, weights=1 / (variances + spread))
    return centre + (slopes - centre) * spread / (spread + variances)


def fit(sample: Sample, options: SpawnerOptions) -> Fit:
    series = _series(sample, options)
    fits = {site: _fit_site(rows) for site, rows in series.items()}
    # A few years cannot fix a site's own scatter, so the sites share one.
    spare = sum(f.spare for f in fits.values())
    dispersion = max(sum(f.dispersion * f.spare for f in fits.values()) / spare, 1e-12)
    sites = pd.DataFrame(
        [
            (len(series[s]), series[s]["count"].mean(), f.coefficients[1], f.unscaled[1, 1] * dispersion)
            for s, f in fits.items()
        ],
        index=list(fits),
        columns=["years", "mean", "slope", "variance"],
    )
    sites["likely"] = shrunk(sites["slope"].to_numpy(), sites["variance"].to_numpy())
    sites = sites.sort_values("likely", ascending=False, kind="stable")
    slopes = [
        regression.estimated("b", slope, variance**0.5, spare, at={"site": site})
        for site, slope, variance in zip(sites.index, sites["slope"], sites["variance"], strict=True)
    ]
    common, deviance = _common_slope(series)
    gain = max(deviance - sum(f.deviance for f in fits.values()), 0.0)
    p = (
        float(scipy.special.fdtrc(len(fits) - 1, spare, gain / (len(fits) - 1) / dispersion))
        if len(fits) > 1
        else None
    )
    error_of_mean = sites["slope"].std() / len(sites) ** 0.5
    summary = [
        regression.estimated("mean_b", sites["slope"].mean(), error_of_mean, len(sites) - 1),
        Value(parameter="common_b", label="One response fitted to all sites", value=common),
        Value(parameter="p_equal_slopes", value=p),
        Value(
            parameter="dispersion", label="Variance of counts, as a multiple of their mean", value=dispersion
        ),
    ]
    ranking = Table(
        title="Sites, in the order in which they warn",
        columns=[
            "Rank",
            "Site",
            "Years",
            "Mean count",
            "Response",
            "Allowing for noise",
            "Fall if spawners halve (%)",
        ],
        rows=[
            [i + 1, site, int(r.years), r["mean"], r.slope, r.likely, round(100 * (1 - 0.5**r.likely))]
            for i, (site, r) in enumerate(sites.iterrows())
        ],
        note="Ranks use the response drawn towards the mean as far as it is noise, so a lucky site does not "
        "lead.",
    )
    return Fit(
        values=[*summary, *slopes],
        sentence=_sentence(sites, common, p),
        charts=_charts(sites, slopes, series, fits),
        tables=[ranking],
    )


def _sentence(sites: pd.DataFrame, common: float, p: float | None) -> str:
    def halving(slope: float) -> str:
        return f"{'fall' if slope > 0 else 'rise'} by {percent(abs(1 - 0.5**slope))}"

    if p is None:
        return f"If spawners halve, the count at this one site would {halving(common)}."
    if p >= 0.05:
        return (
            f"No site clearly warns before the others ({regression.chance(p)}): if spawners halve, counts "
            f"{halving(common)}."
        )
    first = sites.head(min(3, len(sites) - 1))
    return (
        f"Monitor site{'s' * (len(first) > 1)} {', '.join(first.index)}: if spawners halve, counts "
        f"there {halving(first['likely'].mean())}, "
        f"while at site {sites.index[-1]} they {halving(sites['likely'].iloc[-1])}."
    )


def _charts(
    sites: pd.DataFrame, slopes: list[Value], series: dict[str, pd.DataFrame], fits: dict[str, Regression]
) -> list[Chart]:
    names = [f"Site {site}" for site in sites.index]
    ends: list[Layer] = []
    for site in dict.fromkeys([sites.index[0], sites.index[-1]]):
        rows, (level, slope) = series[site], fits[site].coefficients
        grid, name = (
            np.linspace(rows["spawners"].min(), rows["spawners"].max(), 40),
            f"Site {site} (response {rounded(slope, 2)})",
        )
        ends += [
            Points(name=name, x=rows["spawners"], y=rows["count"], text=rows.index),
            Line(name=name, x=grid, y=np.exp(level + slope * np.log(grid))),
        ]
    label = "Response (1 = in step with spawners)"
    return [
        Chart(
            title="Which sites warn first",
            y=label,
            layers=[
                Points(
                    name="Fitted, with 95% interval",
                    x=names,
                    y=sites["slope"],
                    lower=[v.lower for v in slopes],
                    upper=[v.upper for v in slopes],
                ),
                Line(name="Allowing for noise", x=names, y=sites["likely"]),
            ],
        ),
        Chart(title="The first site to warn, and the last", x="Spawners", y="Count", layers=ends),
        Chart(
            title="Response against a site's usual count",
            x="Mean count",
            y=label,
            layers=[Points(x=sites["mean"], y=sites["slope"], text=names)],
        ),
    ]


METHOD = Method(
    name="site-response",
    title="Sites that warn first",
    family=HABITAT,
    question="Which sites show a decline in spawners first?",
    inputs={"counts": ("site", "year", "count")},
    parameters={
        "mean_b": "Mean response of the sites",
        "b": "Response to spawners",
        "p_equal_slopes": "P-value, all sites respond alike",
    },
    fit=fit,
    options=SpawnerOptions,
    by=("species",),
    across=("site",),
    tables=(SPAWNERS,),
    assumptions=(
        "Each site is counted with the same effort every year. An empty site is a row with a zero.",
        "Counts scatter in proportion to their mean, by the same multiple at every site.",
        "Error in the spawner counts pulls every response towards zero.",
    ),
    source=f"{TALBOT}, chapter 3",
    order=1,
)
