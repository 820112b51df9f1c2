"""The options of the multi-state model."""

from typing import Annotated, Literal

from pydantic import Field

from engine.estimators.bayes.chains import SamplerOptions
from engine.estimators.bayes.priors import prior_field
from engine.estimators.tagging.options import STOCKS, AreaOptions

Effect = Literal["constant", "area", "season", "time", "stock", "area-and-season", "area-and-time"]
_BETA = "Beta(a, b) is like having seen a - 1 successes and b - 1 failures. Published: 2 and 2."


class MovementOptions(SamplerOptions, AreaOptions):
    fit: Literal["bayesian", "likelihood"] = Field(
        "bayesian",
        title="Fit",
        description="Bayesian suits few fish. Maximum likelihood is quicker, and is what MARK computes.",
    )
    matrix: Literal["automatic", "gravity", "free"] = Field(
        "automatic",
        title="Movement",
        description="Gravity gives each area a pull, and fish a tendency to stay. Free gives every move "
        "its own share. Automatic takes free only if it is clearly better by AICc.",
    )
    survival: Effect = Field("constant", title="Survival varies by", description="Constant, or by what.")
    detection: Effect = Field("area", title="Detection varies by", description="Constant, or by what.")
    stocks: Literal["shared", "separate", "compare"] = Field(
        "shared",
        title="Stocks",
        description="One matrix for all stocks, one for each, or both, showing whichever the data support.",
    )
    cutoffs: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        [0.85],
        min_length=1,
        max_length=3,
        title="Genetic assignment cut-offs",
        description="A fish assigned to its stock with less probability joins the outgroup. Give up to "
        "three, such as 0.85, 0.75, 0.95: the first is shown and the others are compared.",
        json_schema_extra=STOCKS,
    )
    survival_prior_a: float = prior_field(2, "Survival: a", _BETA, gt=0)
    survival_prior_b: float = prior_field(2, "Survival: b", _BETA, gt=0)
    detection_prior_a: float = prior_field(2, "Detection: a", _BETA, gt=0)
    detection_prior_b: float = prior_field(2, "Detection: b", _BETA, gt=0)
    gravity_prior_sd: float = prior_field(
        2, "Gravity: standard deviation (logit)", "Of each pull (published) and of staying (assumed).", gt=0
    )
    free_prior_fish: float = prior_field(
        0.5, "Free movement: weight (fish)", "Like this many fish seen making each move. Assumed.", ge=0.1
    )
