"""Total mortality as minus the slope of log catch against age."""

import numpy as np

from engine.estimators.charts import curve_in_band
from engine.estimators.life_history import _mortality as mortality
from engine.estimators.regression import fit_line, line_value
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted


def fit(sample: Sample, options: mortality.MortalityOptions) -> Fit:
    catch = mortality.catch_at_age(sample, options, least_ages=3)
    used = catch.used & (catch.catches > 0)
    ages = catch.ages[used]
    line = fit_line(ages, np.log(catch.catches[used]), things="ages")
    chart = catch.chart(curve_in_band(ages, np.exp(line.at(ages)), np.exp(line.band(ages))))
    if line.slope >= 0:
        verdict = "The catch does not fall with age, so mortality cannot be estimated."
        values = [Value(parameter=name) for name in mortality.PARAMETERS]
        return Fit(values=values, sentence=verdict, warnings=[verdict], charts=[chart])
    warnings = []
    if empty := ages[-1] - ages[0] + 1 - len(ages):
        warnings.append(
            f"{counted(empty, 'age')} with no catch had to be left out, which makes Z too low. "
            "Set an earlier last age, or use chapman-robson."
        )
    elif (sparse := np.isin(catch.aged[used], (1, 2)).sum()) > 1:
        warnings.append(
            f"{sparse} ages have only one or two fish, yet weigh as much as the others, which makes Z too "
            "low. Set an earlier last age, or use chapman-robson."
        )
    draws = -line.draws(sample.rng)[1]
    z = line_value("z", -line.slope, line.slope_se, line.multiplier, unit="per year", draws=draws[draws > 0])
    if z.lower < 0:
        z.lower = 0.0
        warnings.append("The fall in catch with age could be chance.")
    value, lower, upper = np.exp([-z.value, -z.upper, -z.lower])
    survival = Value(parameter="survival", value=value, se=value * z.se, lower=lower, upper=upper)
    return Fit(values=[z, survival], sentence=catch.sentence(z, survival), warnings=warnings, charts=[chart])


METHOD = mortality.method(
    name="catch-curve",
    title="Mortality (catch curve)",
    order=6,
    question="What share of the fish die each year, from the slope of the catch at age?",
    fit=fit,
    assumptions=(
        *mortality.ASSUMPTIONS,
        "The regression is unweighted, so a few very old fish make survival too high.",
    ),
    source="Ricker (1975), Computation and interpretation of biological statistics of fish "
    "populations, chapter 2.",
)
