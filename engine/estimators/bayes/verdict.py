"""R-hat, effective sample size and divergences, in plain words."""

import math
from collections.abc import Mapping

from engine.estimators.result import Convergence

MOST_R_HAT = 1.05
LEAST_EFFECTIVE_DRAWS = 100
MOST_DIVERGENT_SHARE = 0.01


def verdict(r_hat: float, effective_draws: float, divergences: int, draws: int) -> Convergence:
    faults, mends = [], []
    if not r_hat <= MOST_R_HAT:
        size = f"R-hat {r_hat:.2f}, over {MOST_R_HAT}" if math.isfinite(r_hat) else "one of them never moved"
        faults.append(f"the chains disagree ({size})")
    if not effective_draws >= LEAST_EFFECTIVE_DRAWS:
        faults.append(
            f"the draws are worth only {effective_draws:,.0f} independent ones ({LEAST_EFFECTIVE_DRAWS} "
            "are needed)"
        )
    if faults:
        mends.append("more warm-up and draws")
    if divergences > MOST_DIVERGENT_SHARE * draws:
        faults.append(f"{divergences:,} of {draws:,} steps diverged, so some likely values may be missed")
        mends.append("a target acceptance of 0.99")
    if faults:
        words = f"The fit did not converge: {'; '.join(faults)}. Run it again with {' and '.join(mends)}."
    else:
        diverged = f"{divergences:,} of {draws:,} steps" if divergences else "no step"
        words = (
            f"The fit converged: the chains agree (R-hat {r_hat:.2f}), the draws are worth at least "
            f"{effective_draws:,.0f} independent ones, and {diverged} diverged."
        )
        if effective_draws < 400 or r_hat > 1.02:
            words += " More draws would steady the ends of the intervals."
    return Convergence(
        converged=not faults,
        verdict=words,
        r_hat=r_hat,
        effective_draws=effective_draws,
        divergences=divergences,
    )


def worst_of(verdicts: Mapping[str, Convergence]) -> Convergence:
    """One verdict for a result that rests on several fits: that of the weakest, under its name."""
    name = min(verdicts, key=lambda name: (verdicts[name].converged, verdicts[name].effective_draws or 0))
    if len(verdicts) == 1:
        return verdicts[name]
    words = f"{verdicts[name].verdict} That is the weakest of {len(verdicts)} fits ({name})."
    return verdicts[name].model_copy(update={"verdict": words})
