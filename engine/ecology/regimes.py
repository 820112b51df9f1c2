"""Names the long-run behaviour of the cohort model, by the mechanisms of Paul (2000), section 5.2.4.

Paul drew his regimes by eye. The thresholds here are assumed.
"""

from dataclasses import dataclass

import numpy as np

from engine.ecology.arrays import Floats
from engine.ecology.cohorts import History, Stream, simulate

STEADY, DOMINANCE, SUPPRESSION, LONGEVITY, DIES_OUT = REGIMES = (
    "Nearly steady",
    "Dominant year classes",
    "Growth-suppression cycles",
    "Long cycles",
    "Dies out",
)
JUDGED_YEARS = 50
STEADY_BELOW = 0.25  # Coefficient of variation of age-1 numbers.
LOST_WINTER = 0.5  # A year class has failed if its first-year survival is under this share of the best.
SPIKY_ABOVE = 1.5  # With this much variation, most years have no year class at all.
LONG_PERIOD = 15


@dataclass(frozen=True)
class Behaviour:
    """What the last 50 years show. `variation` is the coefficient of variation of age-1 numbers."""

    regime: str
    variation: float | None = None
    period_years: float | None = None


def period(series: Floats) -> float | None:
    """The usual years between peaks that rise above the mean; None with fewer than two."""
    middle = series[1:-1]
    peaks = np.flatnonzero((middle > series[:-2]) & (middle >= series[2:]) & (middle > series.mean()))
    return float(np.median(np.diff(peaks))) if len(peaks) > 1 else None


def strongest_period(series: Floats) -> float | None:
    """The period with the most power in the spectrum, up to half the series' length."""
    if np.ptp(series) == 0:
        return None
    frequencies = np.linspace(2 / len(series), 0.5, 500)
    waves = np.exp(2j * np.pi * np.outer(frequencies, np.arange(len(series))))
    return float(1 / frequencies[np.argmax(np.abs(waves @ (series - series.mean())))])


def first_year_survival(history: History, run: int) -> Floats:
    """From one July to the next; NaN in a year with no fry."""
    fry, yearlings = history.numbers[:-1, run, 0], history.numbers[1:, run, 1]
    return np.divide(yearlings, fry, out=np.full(len(fry), np.nan), where=fry > 0)


def classify(history: History, run: int = 0) -> Behaviour:
    yearlings, adults = history.numbers[-JUDGED_YEARS:, run, 1], history.adults[-JUDGED_YEARS:, run]
    if not history.numbers[-2:, run].any() or not yearlings.any():
        return Behaviour(DIES_OUT)
    variation = float(yearlings.std() / yearlings.mean())
    survival = first_year_survival(history, run)[-JUDGED_YEARS:]
    adult_period = strongest_period(adults)
    if adult_period and adult_period >= LONG_PERIOD and adults.std() > STEADY_BELOW * adults.mean():
        regime = LONGEVITY
    elif variation < STEADY_BELOW:
        return Behaviour(STEADY, variation)
    else:
        failures = np.nanmin(survival) < LOST_WINTER * np.nanmax(survival)
        regime = DOMINANCE if failures or variation > SPIKY_ABOVE else SUPPRESSION
    return Behaviour(regime, variation, period(yearlings))


def classify_runs(task: tuple[Stream, list[tuple[float, float]], int]) -> list[Behaviour]:
    """Some cells of a regime map."""
    stream, mortalities, years = task
    history = simulate(stream, mortalities, years)
    return [classify(history, run) for run in range(len(mortalities))]
