"""Priors as options, and drawn against their posteriors."""

from typing import Any

import numpy as np
from pydantic import Field

from engine.estimators.charts import Chart, Histogram, Line


def prior_field(
    default: float | None,
    title: str,
    description: str,
    section: str = "Priors",
    unit: str = "",
    **limits: Any,
) -> Any:
    return Field(
        default,
        title=title,
        description=description,
        json_schema_extra={"section": section, "expert": True, "unit": unit},
        **limits,
    )


def prior_chart(title: str, axis: str, prior: Any, draws: np.ndarray | dict[str, np.ndarray]) -> Chart:
    """`prior` is a frozen SciPy distribution; `draws` are a posterior's, or several by name."""
    posteriors = draws if isinstance(draws, dict) else {"Posterior": draws}
    low, high = np.quantile(np.concatenate(list(posteriors.values())), [0.002, 0.998])
    grid = np.linspace(min(low, prior.ppf(0.01)), max(high, prior.ppf(0.99)), 120)
    return Chart(
        title=f"{title}: prior and posterior",
        x=axis,
        y="Probability density",
        layers=[
            *(Histogram.of(each, name, density=True, range=(low, high)) for name, each in posteriors.items()),
            Line(name="Prior", x=grid, y=prior.pdf(grid), dashed=True),
        ],
        note="Where the two look alike, the answer comes from the prior and not from the data.",
    )


def conflict(name: str, prior: Any, draws: np.ndarray) -> list[str]:
    """A warning if the data pull a parameter far into the tail of its prior."""
    place = prior.cdf(np.median(draws))
    if 0.001 < place < 0.999:
        return []
    side = "above" if place > 0.5 else "below"
    return [f"The data pull {name} far {side} its prior, which holds the estimate back. Check that prior."]
