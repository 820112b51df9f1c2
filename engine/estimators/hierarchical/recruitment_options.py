"""The options of recruitment across populations. Defaults marked published are for bull trout (Chudnow)."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from engine.estimators.bayes.priors import prior_field
from engine.estimators.hierarchical.growth import GrowthPriors

_PUBLISHED = "Published, for bull trout."


def _life(default: float, title: str, description: str = _PUBLISHED, **limits: Any) -> Any:
    return prior_field(default, title, description, section="From spawners to eggs", **limits)


class RecruitmentOptions(GrowthPriors):
    stock_unit: Literal["not-stated", "redds", "spawners", "eggs", "as-recruits"] = Field(
        "not-stated",
        title="What the stock counts",
        description="Redds, spawners of both sexes, or eggs. As-recruits is for fish that spawn once and are "
        "counted as adults in both columns.",
    )
    recruit_lag: int = Field(
        0,
        ge=0,
        le=20,
        title="Years from spawning to the count of recruits",
        description="0 if each row is already a brood year. Bull trout counted at age 1 were spawned 2 "
        "years before.",
    )
    curves: Literal["both", "beverton-holt", "ricker"] = Field(
        "both", title="Curves", description="Both are fitted and compared, unless you choose one."
    )
    leave_out: bool = Field(
        True,
        title="Refit without each population",
        description="Shows whether one population drives the answer. It takes most of the time.",
    )

    cr_prior: float = prior_field(
        9.845, "Typical compensation ratio", "Published, across fishes.", gt=1, le=100000
    )
    cr_prior_sd: float = prior_field(
        1.058, "Doubt about that ratio (SD of its log)", "Published.", gt=0, le=5
    )
    cr_spread_prior: float = prior_field(
        1.315,
        "Spread of the ratio among populations (SD of its log)",
        "Published, across fishes.",
        gt=0,
        le=4,
    )
    cr_spread_prior_sd: float = prior_field(
        0.0689, "Doubt about that spread (SD of its log)", "Published.", gt=0, le=1
    )
    density_prior: float = prior_field(
        17.64,
        "Unfished recruits (per km)",
        f"{_PUBLISHED} A population with no habitat length centres on its own recruits instead.",
        gt=0,
    )
    density_prior_sd: float = prior_field(
        1.509, "Doubt about unfished recruits (SD of the log)", "Published.", gt=0
    )
    shared_sd: float = prior_field(
        0.25, "Good and bad years that populations share (SD of the log)", _PUBLISHED, ge=0
    )
    sigma_prior: float = prior_field(
        1, "Other scatter in recruits (scale of a half-normal)", "Assumed.", gt=0
    )

    linf_mm: float = _life(620, "Linf", "Assumed. Used if no aged fish are given.", unit="mm", gt=0)
    k: float = _life(0.26, "K (per year)", "Assumed. Used if no aged fish are given.", gt=0)
    t0: float = _life(0, "t0 (years)", "Assumed. Used if no aged fish are given.", le=2)
    growth_sd: float = _life(0.1, "Doubt about Linf and K (SD of their logs)", "Assumed.", gt=0, le=1)
    mortality: float = _life(0.2, "Natural mortality (per year)", gt=0)
    mortality_sd: float = _life(0.1, "Doubt about mortality (SD of its log)", gt=0)
    l50_share: float = _life(0.625, "Length at half maturity (share of Linf)", gt=0, lt=1)
    maturity_slope_mm: float = _life(40, "Width of the maturity curve", unit="mm", ge=5)
    egg_scale: float = _life(1.72e-3, "Eggs: a in a × length^b (length in mm)", gt=0)
    egg_power: float = _life(2.31, "Eggs: b in a × length^b", gt=0)
    female_share: float = _life(
        0.5, "Share of fish that are female", "Assumed. Chudnow's table uses 1.", gt=0, le=1
    )
    females_per_redd: float = _life(1, "Females for each redd", gt=0)
    recruit_age: int = _life(1, "Age at which recruits are counted (years)", ge=0)
    first_spawning_age: int = _life(4, "Youngest age that can spawn (years)", ge=1)
    redd_age: int = _life(7, "Youngest age of the females on redds (years)", ge=1)
    oldest_age: int = _life(17, "Oldest age, which holds all older fish (years)", ge=2, le=150)

    @model_validator(mode="after")
    def _ages_in_order(self) -> Self:
        if not self.recruit_age <= self.first_spawning_age <= self.oldest_age:
            raise ValueError(
                "The youngest spawning age must lie between the recruits' age and the oldest age"
            )
        if self.stock_unit == "redds" and self.redd_age > self.oldest_age:
            raise ValueError("The females on redds cannot be older than the oldest age")
        return self
