"""How often a healthy stock, cycling by the delay model, would show a drop as large as this series does."""

import numpy as np
import scipy
from pydantic import Field

from engine.ecology.delay import VariedStock, through_varied_years, why_it_dies_out
from engine.ecology.questions import CYCLES, PAUL
from engine.ecology.stability import cycles_by_itself
from engine.errors import InputError
from engine.estimators.charts import Band, Chart, Histogram, Line, Points
from engine.estimators.declaration import Method
from engine.estimators.ecology._counts import by_site_and_year, yearly_total
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import percent

FEWEST_YEARS, LONGEST_SPAN = 5, 200
LEAST_SEEN = 0.25  # A total guessed from fewer sites than this would make false peaks.
REPLICATES, SETTLING_YEARS = 2000, 60


class DropOptions(VariedStock):
    counting_error: float = Field(
        0.2,
        ge=0,
        le=2,
        title="Counting error (SD ÷ mean)",
        description="Beyond the chance in small counts. The default is assumed.",
    )
    averaged_years: int = Field(
        1,
        ge=1,
        le=10,
        title="Counts to average",
        description="For both the peak and the present. A whole cycle's worth hides the cycle and shows "
        "a trend.",
    )


def drop_from_peak(series: np.ndarray, averaged: int) -> np.ndarray:
    """The share by which the last counts lie below the highest run of as many. Years are the last axis."""
    means = np.lib.stride_tricks.sliding_window_view(series, averaged, axis=-1).mean(axis=-1)
    peak = means.max(axis=-1)
    return (peak - means[..., -1]) / np.where(peak > 0, peak, 1)


def healthy_counts(
    options: DropOptions, years: np.ndarray, mean: float, rng: np.random.Generator
) -> np.ndarray:
    """Counts by (replicate, year) of a stock with no trend, counted in the same years and as numerous."""
    # Each replicate is first counted at a random point of its cycle.
    times = SETTLING_YEARS + rng.uniform(0, 4 * options.juvenile_years, (REPLICATES, 1)) + years - years[0]
    path = through_varied_years(
        options, int(times.max()) + 1, REPLICATES, int(rng.integers(2**32)), cycles_by_itself(options)
    )
    adults = path.adults[np.searchsorted(path.year, times), np.arange(REPLICATES)[:, None]]
    sd = np.sqrt(np.log1p(options.counting_error**2))
    return rng.poisson(
        mean * adults / adults.mean(axis=1, keepdims=True) * rng.lognormal(-(sd**2) / 2, sd, adults.shape)
    )


def fit(sample: Sample, options: DropOptions) -> Fit:
    if not options.persists:
        raise InputError(why_it_dies_out(options), "The comparison needs a healthy stock.")
    counts = by_site_and_year(sample)
    total = yearly_total(counts, LEAST_SEEN)
    if not (counts > 0).to_numpy().any():
        raise InputError("Every count is zero, so there is no drop to measure.")
    years, seen = total.index.to_numpy(), total.to_numpy()
    if len(years) < (needed := max(FEWEST_YEARS, 2 * options.averaged_years)):
        raise InputError(f"Too few years: there are {len(years)}.", f"It takes at least {needed}.")
    if np.ptp(years) > LONGEST_SPAN:
        raise InputError(f"The years run from {years[0]} to {years[-1]}.", "Check them for a typing slip.")
    warnings = []
    if thin := [str(year) for year in counts if year not in total.index]:
        warnings.append(
            "Years left out, as the sites counted usually hold under a quarter of the fish: "
            f"{', '.join(thin)}."
        )
    counts = counts[total.index]
    if gaps := int(counts.isna().to_numpy().sum()):
        warnings.append(
            f"{gaps:,} of {counts.size:,} site-years were not counted, and were filled from each site's "
            "usual share."
        )
    if (seen != np.round(seen)).any() and not gaps:
        warnings.append(
            "The counts are not whole numbers. If they are an index, scale them to the fish actually seen."
        )

    observed = round(float(drop_from_peak(seen, options.averaged_years)), 9)
    healthy = healthy_counts(options, years, seen.mean(), sample.rng)
    drops = drop_from_peak(healthy, options.averaged_years)
    hits = int((drops >= observed).sum())
    lower, upper = scipy.special.betaincinv(hits + 0.5, REPLICATES - hits + 0.5, [0.025, 0.975])
    share = hits / REPLICATES
    low, high = np.quantile(healthy, [0.025, 0.975])
    spread = Histogram.of(
        100 * drops, "Healthy stocks", bins=25, range=(0, 100), weights=np.full(REPLICATES, 100 / REPLICATES)
    )
    return Fit(
        values=[
            Value(parameter="chance", value=share, lower=min(lower, share), upper=max(upper, share)),
            Value(parameter="drop", value=observed),
        ],
        sentence=_sentence(observed, share),
        warnings=warnings,
        charts=[
            Chart(
                title="The counts, beside a healthy stock",
                x="Year",
                y="Count",
                layers=[
                    Band(
                        name="95% of a healthy stock's counts",
                        x=years[[0, -1]],
                        lower=[low, low],
                        upper=[high, high],
                    ),
                    Line(name="One healthy stock (simulated)", x=years, y=healthy[0], dashed=True),
                    Line(name="Counted", x=years, y=seen),
                    Points(name="Counted", x=years, y=seen),
                ],
            ),
            Chart(
                title="Drops that healthy stocks show",
                x="Drop from the peak to the present (%)",
                y="Healthy stocks (%)",
                layers=[spread, Line(name="This series", x=[100 * observed] * 2, y=[0, max(spread.heights)])],
            ),
        ],
    )


def _sentence(observed: float, share: float) -> str:
    if observed == 0:
        return "The latest count is the highest of the series, so there is no drop to explain."
    often = percent(share) if share >= 0.001 else "under 0.1%"  # The simulations can show no less.
    verdict = (
        "so a cycle is an unlikely explanation"
        if share < 0.05
        else "so these counts cannot tell a cycle from a collapse, and do not show that the stock is safe"
    )
    return (
        f"The count is {percent(observed)} below its peak. A healthy stock of this life "
        "history would show such a drop "
        f"{often} of the time, {verdict}."
    )


METHOD = Method(
    name="drop",
    title="Is this drop unusual?",
    family=CYCLES,
    question="How often would a healthy, cycling stock show a drop this large?",
    inputs={"counts": ("year", "count")},
    parameters={
        "chance": "Share of healthy stocks with such a drop",
        "drop": "Drop from the peak, as a share",
    },
    fit=fit,
    options=DropOptions,
    by=("species",),
    assumptions=(
        "The counts follow adults. The healthy stock is the delay model with the options given, which are "
        "those of Eunice Creek bull trout until you change them: nothing is fitted to your counts.",
        "The interval shows simulation error only.",
        "If this series was picked from many because it fell, the drop is less surprising than it looks.",
    ),
    source=f"{PAUL}, chapter 2",
    order=1,
)
