"""What the removal methods share: the likelihood, the checks on the catches, and the report."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import scipy

from engine.errors import InputError
from engine.estimators.abundance._passes import PASS_INPUTS, Passes, lacks_passes, prepare_passes
from engine.estimators.abundance._report import abundance_values
from engine.estimators.abundance._scale import SET_SCALE
from engine.estimators.abundance._visits import BY_VISIT
from engine.estimators.charts import Bars, Chart, Layer, Line
from engine.estimators.declaration import Method
from engine.estimators.regression import chi_square_p
from engine.estimators.result import Fit, Table, Value
from engine.estimators.wording import counted, percent, with_interval
from engine.normal import Z95

PARAMETERS = {"N": "Abundance", "p": "Capture probability"}
CLOSED = "No fish enter or leave the site between passes, and those caught are not put back."
EQUAL_EFFORT = "Every pass is fished with the same effort."
EQUAL_CHANCE = "Every fish is as easy to catch as any other, in every pass."
RUNS_LOW = "Wary and hidden fish break that assumption, so on real streams these estimates run 13 to 22% low."
NO_FISH = "No fish were caught. That does not show that none are there, so there is no upper limit."


@dataclass(frozen=True)
class Removal:
    """A removal model's answer: abundance with its limits, and the capture probability in each pass."""

    number: float
    se: float
    limits: tuple[float, float]
    chances: np.ndarray
    chance_se: float = np.nan
    fitted: int = 2  # How many parameters the catches paid for.
    remark: str = ""
    tables: list[Table] = field(default_factory=list)


def removed_before(catches: np.ndarray) -> np.ndarray:
    return np.cumsum(catches) - catches


def binomial_peak(caught: np.ndarray | float, exposed: np.ndarray) -> np.ndarray:
    """The binomial log-likelihood at its best chance, caught / exposed, without the coefficient."""
    chance = caught / np.maximum(exposed, 1e-300)
    return scipy.special.xlogy(caught, chance) + scipy.special.xlog1py(
        exposed - caught, -np.minimum(chance, 1)
    )


def log_orderings(number: np.ndarray, caught: np.ndarray | float) -> np.ndarray:
    """log(N! / (N - T)!)"""
    return scipy.special.gammaln(number + 1) - scipy.special.gammaln(number - caught + 1)


def log_likelihood(number: np.ndarray, catches: np.ndarray, own: int = 0) -> np.ndarray:
    """The exact likelihood at its best capture probabilities; the first `own` passes have their own."""
    gone = removed_before(catches)
    total = log_orderings(number, catches.sum())
    for index in range(own):
        total = total + binomial_peak(catches[index], number - gone[index])
    return total + binomial_peak(catches[own:].sum(), len(catches[own:]) * number - gone[own:].sum())


def capture_chance(number: float, catches: np.ndarray) -> float:
    """p = T / (J N - X), the fish caught over the fish exposed."""
    return float(catches.sum() / (number - removed_before(catches)).sum())


def zippin_errors(number: float, chance: float, passes: int) -> tuple[float, float]:
    """Zippin's large-sample standard errors of N and of p."""
    if chance >= 1:
        return 0.0, 0.0
    if not chance > 0:
        return np.nan, np.nan
    miss = np.float64(1 - chance)
    caught = 1 - miss**passes
    information = caught**2 - (passes * chance) ** 2 * miss ** (passes - 1)
    return (
        float(np.sqrt(number * caught * miss**passes / information)),
        float(np.sqrt(chance**2 * miss * caught / (number * information))),
    )


def constant_chance(number: float, limits: tuple[float, float], catches: np.ndarray) -> Removal:
    chance = capture_chance(number, catches)
    se, chance_se = zippin_errors(number, chance, len(catches))
    return Removal(number, se, limits, np.full(len(catches), chance), chance_se)


def expected_catches(number: float, chances: np.ndarray, escaped: float = 0.0) -> np.ndarray:
    expected, left = np.zeros(len(chances)), number
    for index, chance in enumerate(chances):
        expected[index] = left * chance
        left -= expected[index] + (escaped if index == 0 else 0)
    return expected


def goodness_of_fit(catches: np.ndarray, model: Removal) -> float:
    """The chance of so poor a match by luck (Pearson's chi-square); NaN if no degrees of freedom are left."""
    expected = expected_catches(model.number, model.chances)
    if len(catches) <= model.fitted or not np.isfinite(expected).all():
        return np.nan
    statistic = ((catches - expected)[expected > 0] ** 2 / expected[expected > 0]).sum()
    return chi_square_p(statistic, len(catches) - model.fitted)


def rise(catches: np.ndarray) -> float:
    """How much later than the middle pass the fish were caught, in standard errors."""
    order = np.arange(len(catches)) - (len(catches) - 1) / 2
    return float(catches @ order / np.sqrt(catches.sum() * order.var()))


def in_order(catches: np.ndarray) -> str:
    return ", ".join(f"{catch:g}" for catch in catches)


def check_counts(catches: np.ndarray) -> None:
    if (catches % 1 != 0).any():
        raise InputError(f"The catches ({in_order(catches)}) are not whole fish.", "Give counts, not rates.")


def removal_fit(passes: Passes, solve: Callable[[np.ndarray], Removal], escaped: float = 0.0) -> Fit:
    """Check the catches, solve the model, and report no more than the catches can bear."""
    catches, caught = passes.catches, float(passes.catches.sum())
    check_counts(catches)
    if caught == 0:
        values = [*abundance_values(0, np.nan, (0, np.inf), 0, passes.water), Value(parameter="p")]
        return Fit(
            values=values, sentence="No fish were caught.", warnings=[NO_FISH], charts=[_chart(catches)]
        )
    if len(catches) < 2:
        raise InputError(
            f"There is one pass only ({counted(caught, 'fish', 'fish')}), and removal needs at least two.",
            "pooled-removal can borrow a capture probability from other sites.",
        )
    model = solve(catches)
    warnings = _design_warnings(passes, escaped)
    if not np.isfinite(model.number) or rise(catches) > Z95:
        values = abundance_values(np.nan, np.nan, (caught, np.inf), caught, passes.water)
        instead = "mark-recapture" if rise(catches) > Z95 else "pooled-removal or mark-recapture"
        cause = f"The catch did not decline ({in_order(catches)}), so abundance cannot be estimated."
        return Fit(
            values=[*values, Value(parameter="p")],
            sentence=f"At least {caught:,.0f} fish: the catch did not decline, so there is no estimate.",
            warnings=[f"{cause} Fish more passes, or use {instead}.", *warnings],
            charts=[_chart(catches)],
        )
    limits, se = model.limits, model.se
    if rise(catches) >= 0:
        limits, se = (limits[0], np.inf), np.nan
        warnings.append(
            f"The catch did not decline ({in_order(catches)}), so this number is little more than a guess."
        )
    elif not np.isfinite(limits[1]):
        warnings.append(f"The catch ({in_order(catches)}) fell too little to set an upper limit.")
    elif model.chances[-1] < 0.2:
        warnings.append(
            f"A pass caught only {percent(model.chances[-1])} of the fish, so the estimate may run low."
        )
    if goodness_of_fit(catches, model) < 0.01:
        warnings.append(
            f"The catches ({in_order(catches)}) do not fall as this model expects: capture was uneven."
        )
    values = abundance_values(model.number, se, limits, caught, passes.water)
    values.insert(1, _chance_value(model, catches, values[0]))
    sentence = f"About {with_interval(values[0])}, from {caught:,.0f} caught in {len(catches)} passes."
    return Fit(
        values=values,
        sentence=f"{sentence} {model.remark}".strip(),
        warnings=warnings,
        charts=[_chart(catches, expected_catches(model.number, model.chances, escaped))],
        tables=model.tables,
    )


def _chance_value(model: Removal, catches: np.ndarray, number: Value) -> Value:
    """p in the last pass, with a Wald interval kept within 0 and 1."""
    chance, se = model.chances[-1], model.chance_se
    lower, upper = np.clip([chance - Z95 * se, chance + Z95 * se], 0, 1)
    if chance >= 1:  # The standard error is zero there, so use the exact binomial limit.
        lower = 0.025 ** (1 / catches.sum())
    lower = 0.0 if number.upper is None else lower
    return Value(parameter="p", unit="per pass", value=chance, se=se, lower=lower, upper=upper)


def _design_warnings(passes: Passes, escapes_modelled: float) -> list[str]:
    warnings, efforts = [], passes.efforts[passes.efforts > 0]
    if len(efforts) and efforts.max() > 1.5 * efforts.min():
        warnings.append(
            f"Effort differs between passes ({in_order(efforts)}). leslie and delury allow for that."
        )
    if passes.escaped > escapes_modelled:
        warnings.append(
            f"{passes.escaped:g} fish escaped, which this method ignores. two-pass allows for them."
        )
    return warnings


def _chart(catches: np.ndarray, expected: np.ndarray | None = None) -> Chart:
    names = [str(number + 1) for number in range(len(catches))]
    layers: list[Layer] = [Bars(name="Caught", x=names, y=catches)]
    if expected is not None:
        layers.append(Line(name="Expected by the model", x=names, y=expected))
    return Chart(title="Catch in each pass", x="Pass", y="Catch (fish)", layers=layers)


method = functools.partial(
    Method,
    family="Abundance",
    by=BY_VISIT,
    uses=(SET_SCALE,),
    inputs=PASS_INPUTS,
    parameters=PARAMETERS,
    prepare=prepare_passes,
    lacks=lacks_passes,
)
