"""What the data cannot tell, and what the model cannot follow, in words."""

import numpy as np
import scipy

from engine.decision.calibration.request import Series
from engine.decision.calibration.solving import Best, Members
from engine.estimators.wording import rounded
from engine.projection.arrays import Array
from engine.study import find

LITTLE_LEARNED = 0.8  # The posterior's spread over the prior's.
_TIED = 0.9
_FAR_OUT = 2.6  # Scores beyond the prior's 99% range.
_LOOSE_FIT = 0.5  # A scatter, on the log scale, wider than that of most surveys.
_UNLIKELY = 0.01


def unidentified(best: Best) -> list[str]:
    """Parameters that the data leave as they were, and those that can stand in for each other."""
    problem, precision = best.problem, best.precision
    covariance = np.linalg.inv(precision)
    spread = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(spread, spread)
    names = {i: f"“{unknown.label}”" for i, unknown in enumerate(problem.free)}
    scales = {problem.in_model + i: problem.series[number] for i, number in enumerate(problem.indexes)}
    warnings, paired = [], set()
    for i, name in names.items():
        others = sorted((j for j in (*names, *scales) if j != i), key=lambda j: -abs(correlation[i, j]))
        # Known well were the others fixed, yet loose: three or more can be tied with no pair standing out.
        loose = spread[i] > 0.5 and precision[i, i] ** -0.5 < spread[i] / 4
        partner = others[0] if others and abs(correlation[i, others[0]]) > (0.5 if loose else _TIED) else None
        if partner in scales and spread[i] > 0.5:
            warnings.append(
                f"The data cannot tell {name} from the scale of the index of {scales[partner].title}. "
                "An absolute count would."
            )
        elif partner in names and frozenset((i, partner)) not in paired and max(spread[[i, partner]]) > 0.3:
            paired.add(frozenset((i, partner)))
            warnings.append(
                f"The data cannot tell {name} from {names[partner]} (correlation "
                f"{correlation[i, partner]:.2f}). Trust neither value alone; projections draw them together."
            )
        elif spread[i] > LITTLE_LEARNED and not any(i in pair for pair in paired):
            warnings.append(f"The data say little about {name}: its range is about what it was.")
    return warnings


def unfollowed(best: Best) -> list[str]:
    """Signs that the model lacks something which shaped the observations."""
    problem, at, warnings = best.problem, best.problem.observed, []
    for number, series in enumerate(problem.series):
        own = at.series == number
        residuals, freedom = best.residuals[own], max(best.freedom[number] - 2, 1)
        scatter = np.sqrt(np.mean(residuals**2))
        if series.cv and scipy.special.chdtrc(freedom, ((residuals / at.sd[own]) ** 2).sum()) < _UNLIKELY:
            times = np.sqrt(best.inflation[number])
            fault = f"it misses by {times:.1f} times the stated errors, which were widened to match"
        elif _in_runs(residuals):
            fault = "it runs above the observations for years, and then below them"
        elif not series.is_index and len(residuals) > 2 and abs(residuals.mean()) > max(0.1, 0.8 * scatter):
            fault = f"it is too {'low' if residuals.mean() > 0 else 'high'} throughout"
        elif not series.cv and scatter > _LOOSE_FIT and scatter**2 > at.logs[own].var() / 2:
            fault = (
                f"it misses most of its ups and downs, by a factor of {np.exp(scatter):.1f}, unless "
                "those are noise"
            )
        else:
            continue
        warnings.append(f"The model cannot follow the {series.title}: {fault}.")
    for classes, scores in zip(
        problem.fitted_classes, problem.class_scores(best.scores[None])[..., 0], strict=True
    ):
        if fault := _unlike_chance(scores):
            warnings.append(
                f"The model follows {classes.population} only with year classes that {fault}. Something that "
                "it lacks, or that is not freed, drove that; projections go back to average years."
            )
    for unknown, score in zip(problem.free, best.scores, strict=False):
        if abs(score) > _FAR_OUT:
            warnings.append(
                f"The data push “{unknown.label}” {'above' if score > 0 else 'below'} its likely range. "
                "Widen the range if you believe that, or look for what the model lacks."
            )
    return warnings


def ruled_out(best: Best, parts: list[Members]) -> list[str]:
    """A parameter that is not fitted keeps all its uncertainty, even values that the data rule out."""
    at, sd = best.problem.observed, best.sd
    hindcasts = np.concatenate([part.hindcasts for part in parts])[:, at.series, at.position]
    misfit = (((np.log(hindcasts + at.offset) - at.logs) / sd) ** 2).sum(1)
    usual = max(((best.residuals / sd) ** 2).sum(), len(sd))
    missing = misfit > 2 * usual + 6 * np.sqrt(2 * usual)
    fitted = best.problem.values(best.scores[None])
    held = {p: np.concatenate([part.values[p] for part in parts]) for p in parts[0].values if p not in fitted}
    if missing.mean() <= 0.05 or not held:
        return []
    path = max(held, key=lambda p: abs(held[p][missing].mean() - held[p].mean()) / (held[p].std() or 1))
    return [
        f"Some refits cannot follow the observations with the value that they drew for "
        f"“{find(best.problem.study, path)[0].label}”. Free it too, so that the data can rule "
        "values out."
    ]


def uncounted(series: list[Series], populations: list[str], unfitted: Array, fitted: Array) -> list[str]:
    """An index can be followed by a stock of any size, even one that is all but gone."""
    counted = {each.population for each in series if not each.is_index}
    return [
        f"The fit puts today's adults of {name} at {rounded(now)}, from {rounded(was)}, though no absolute "
        "count supports that. Add one before you rely on it."
        for name, was, now in zip(populations, unfitted, fitted, strict=True)
        if not counted & {name, None} and not was / 2 <= now <= 2 * was
    ]


def _in_runs(residuals: Array) -> bool:
    """The Durbin-Watson test, one-sided at 1%, for misses that are large enough to matter."""
    centred, years = residuals - residuals.mean(), len(residuals)
    if years < 6 or centred.std() < 0.05:
        return False
    statistic = (np.diff(centred) ** 2).sum() / (centred @ centred)
    return bool(statistic < 2 - 2.33 * 2 * np.sqrt((years - 2) / (years**2 - 1)))


def _unlike_chance(scores: Array) -> str:
    """Fitted scores are shrunk towards 0, so these tests of standard normals err on the quiet side."""
    time = np.arange(len(scores)) - (len(scores) - 1) / 2
    level, trend = scores.sum() / np.sqrt(len(scores)), scores @ time / max(np.linalg.norm(time), 1)
    if max(abs(level), abs(trend)) > _FAR_OUT:
        if abs(trend) > abs(level):
            return f"grow steadily {'stronger' if trend > 0 else 'weaker'}"
        return f"are nearly all {'strong' if level > 0 else 'weak'}"
    return "vary far more than its good and bad years allow" * bool(
        scipy.special.chdtrc(len(scores), scores @ scores) < _UNLIKELY
    )
