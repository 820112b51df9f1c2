"""Charts and tables of recruitment across populations."""

import numpy as np
import scipy

from engine.estimators.bayes.chains import Posterior
from engine.estimators.bayes.priors import prior_chart
from engine.estimators.charts import Chart, Layer, Line, Points
from engine.estimators.hierarchical.broods import Broods
from engine.estimators.hierarchical.eggs import log_recruits
from engine.estimators.hierarchical.predictive import CURVES, PUBLISHED_RATIOS
from engine.estimators.hierarchical.recruitment_options import RecruitmentOptions
from engine.estimators.result import Table, Value


def _by_curve(title: str, x: str, rows: list[tuple], note: str) -> Chart:
    """Rows of curve, label, ratio, lower and upper."""
    layers: list[Layer] = []
    for curve in dict.fromkeys(row[0] for row in rows):
        _, labels, ratio, lower, upper, *_ = zip(*(row for row in rows if row[0] == curve), strict=True)
        layers.append(Points(name=CURVES[curve], x=labels, y=ratio, lower=lower, upper=upper))
    return Chart(title=title, x=x, y="Compensation ratio", layers=layers, log_y=True, note=note)


def ratios(values: list[Value]) -> Chart:
    rows = [
        (v.at["curve"], v.at["population"], v.value, v.lower, v.upper) for v in values if v.parameter == "cr"
    ]
    curves = dict.fromkeys(row[0] for row in rows)
    rows += [(curve, "bull trout elsewhere (published)", *PUBLISHED_RATIOS[curve]) for curve in curves]
    note = "How many times better eggs survive when spawners are scarce than in an unfished stream."
    return _by_curve("Compensation ratio by population", "Population", rows, note)


def left_out(rows: list[tuple]) -> tuple[Table, Chart]:
    title = "The ratio for an unstudied population, refitted without each population"
    note = "A population that stands apart here drives the answer."
    table = Table(
        title=title,
        columns=["Curve", "Left out", "Ratio", "Lower", "Upper", "Converged"],
        rows=[[CURVES[c], name, *np.round(ratio, 1), "yes" if ok else "no"] for c, name, *ratio, ok in rows],
        note=note,
    )
    return table, _by_curve(title, "Population left out", rows, note)


def fits(broods: Broods, posteriors: dict[str, Posterior], options: RecruitmentOptions) -> Chart:
    layers: list[Layer] = []
    for i, name in enumerate(broods.populations):
        own = broods.population == i
        years = [str(year) for year in broods.year[own]]
        layers.append(Points(name=name, x=broods.stock[own], y=broods.recruits[own], text=years))
        stock = np.geomspace(broods.stock[own].min() / 1.5, broods.stock[own].max() * 1.2, 25)
        for curve, posterior in posteriors.items():
            ln_cr, ln_r0, unfished = (
                posterior[key][:, i, None] for key in ("ln_cr", "ln_r0", "stock_per_recruit")
            )
            recruits = np.exp(
                np.median(log_recruits(np, stock, ln_cr, ln_r0, unfished, curve == "ricker"), axis=0)
            )
            layers.append(Line(name=name, x=stock, y=recruits, dashed=curve == "ricker"))
    unit = "fish" if options.stock_unit == "as-recruits" else options.stock_unit
    note = " ".join(
        f"{'Dashed' if curve == 'ricker' else 'Solid'} lines are {CURVES[curve]}." for curve in posteriors
    )
    return Chart(
        title="Recruits against their parents",
        x=f"Stock ({unit})",
        y="Recruits (fish)",
        layers=layers,
        log_x=True,
        log_y=True,
        note=note,
    )


def priors_and_posteriors(posteriors: dict[str, Posterior], options: RecruitmentOptions) -> list[Chart]:
    normal, lognormal = scipy.stats.norm, scipy.stats.lognorm
    priors = {
        "centre": (
            "Typical compensation ratio",
            "Natural log of the ratio",
            normal(np.log(options.cr_prior), options.cr_prior_sd),
        ),
        "spread": (
            "Spread among populations",
            "SD of the log of the ratio",
            lognormal(options.cr_spread_prior_sd, scale=options.cr_spread_prior),
        ),
        "sigma": (
            "Scatter of recruits",
            "SD of the log of recruits",
            scipy.stats.halfnorm(0, options.sigma_prior),
        ),
        "mortality": (
            "Natural mortality",
            "Per year",
            lognormal(options.mortality_sd, scale=options.mortality),
        ),
    }
    return [
        prior_chart(*described, {CURVES[curve]: posterior[name] for curve, posterior in posteriors.items()})
        for name, described in priors.items()
        if name in next(iter(posteriors.values())).draws
    ]


def brood_table(broods: Broods, posterior: Posterior, options: RecruitmentOptions) -> Table:
    columns = {
        "Population": np.array(broods.populations)[broods.population],
        "Brood year": broods.year,
        "Stock": broods.stock,
        "Recruits": broods.recruits,
    }
    if options.stock_unit in ("redds", "spawners"):
        eggs_each = np.median(posterior["eggs_per_unit"], axis=0)[broods.population]
        columns["Eggs"] = (broods.stock * eggs_each).round()
    note = f"Recruits were counted {options.recruit_lag} years after the brood year." * bool(
        options.recruit_lag
    )
    return Table(title="Broods", columns=list(columns), rows=zip(*columns.values(), strict=True), note=note)
