"""What a fit to history is given: the past rules and effort, the observations, and what may change."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.errors import InputError
from engine.study import CURRENT
from engine.study.fields import Name, Part, setting

Measure = Literal["abundance", "adults", "vulnerable", "redds", "cpue", "catch", "harvest"]
Year = Annotated[int, Field(ge=1800, le=2200)]
STOCKS = ("abundance", "adults", "vulnerable")
MEASURES = {
    "abundance": "fish of age 1 and up",
    "adults": "adults",
    "vulnerable": "catchable fish",
    "redds": "redds",
    "cpue": "catch an hour",
    "catch": "catch",
    "harvest": "harvest",
}
MOST_SERIES = 40
SURVEY_KINDS = ("counts", "catch_effort")


class Reading(Part):
    """How observations relate to the model."""

    measure: Measure = setting("What was counted", "Redds follow the eggs laid, as an index.", "abundance")
    scale: Literal["index", "absolute"] = setting(
        "Scale", "An index rises and falls with the stock. An absolute number is the whole of it.", "index"
    )
    counted: Literal["year_end", "year_start"] = setting(
        "When fish were counted",
        "Results count fish at the year's end, after they age. Choose the start for a survey before the "
        "fishing.",
        "year_end",
    )


class Series(Reading):
    name: Name | None = setting("Name", "Tells apart two series of the same thing, such as two sites.", None)
    population: Name | None = setting("Population", "Empty means all together.", None, names="populations")
    area: Name | None = setting("Area", "Empty means all together.", None, names="areas")
    years: list[Year] = setting("Years", min_length=1, max_length=150)
    values: list[Annotated[float, Field(ge=0, le=1e15)]] = setting("Values", max_length=150)
    cv: list[Annotated[float, Field(ge=0.001, le=5)]] = setting(
        "Standard error over the value",
        "One for each year. Empty means that it is estimated.",
        [],
        max_length=150,
    )

    @property
    def title(self) -> str:
        where = f" in area {self.area}" if self.area else ""
        what = f"{MEASURES[self.measure]} of {self.population or 'all populations'}{where}"
        return f"{what} ({self.name})" if self.name else what

    @property
    def is_index(self) -> bool:
        return self.scale == "index" or self.measure == "redds"

    @property
    def lag(self) -> int:
        """A count at a year's start is the count at the end of the year before."""
        return int(self.counted == "year_start" and self.measure in STOCKS)

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        if len(self.values) != len(self.years) or len(self.cv) not in (0, len(self.years)):
            raise InputError(f"The {self.title} has not one value for each year.", "Match them up.")
        if twice := [year for year in self.years if self.years.count(year) > 1]:
            raise InputError(
                f"The {self.title} has two values for {twice[0]}.", "Keep one, or name two series."
            )
        if not any(self.values):
            raise InputError(f"The {self.title} is 0 in every year.", "Leave that series out.")
        if self.is_index and len(self.years) < 3:
            raise InputError(f"The {self.title} is an index of under 3 years.", "Add years, or leave it out.")
        return self


class Period(Part):
    """It lasts until the next period begins."""

    from_year: Year = setting("From year")
    regulation: Name = setting("Regulation", "One of the study's, or of its history.", CURRENT)
    effort_hours: float | None = setting(
        "Effort",
        "Empty means as the fishery and the regulation say.",
        None,
        unit="hours a year",
        ge=0,
        le=1e10,
    )


class Free(Part):
    path: str = setting("Parameter", "Its path. A * frees each item by itself.", max_length=500)
    lower: float | None = setting("Likely from", "With the upper end: the 95% range before these data.", None)
    upper: float | None = setting("Likely to", default=None)

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if (self.lower is None) != (self.upper is None) or (self.lower or 0) > (self.upper or 0):
            raise InputError(
                f"The range of {self.path} is not one.", "Give both ends, the lower first, or neither."
            )
        if self.lower is not None and self.lower == self.upper:
            raise InputError(f"The range of {self.path} has no width.", "Widen it, or do not free it.")
        return self


class Settings(Part):
    year_classes: bool = setting(
        "Fit good and bad years",
        "The strength of each past year class, within the population's own spread.",
        True,
    )
    last_year: Year | None = setting("Year 0", "The last past year. Empty means the last one observed.", None)
    draws: int = setting(
        "Refits",
        "They carry the uncertainty, and are shared among the hypotheses.",
        200,
        ge=20,
        le=500,
        expert=True,
    )
    seed: int = setting("Seed", default=1, ge=0, lt=2**53, expert=True)


class HistoryRequest(Settings):
    series: list[Series] = setting("Observations", min_length=1, max_length=MOST_SERIES)
    free: list[Free] = setting("Parameters to fit", default=[], max_length=60)
    past: list[Period] = setting(
        "Past regulations and effort",
        "Empty takes the study's history, or else `current` throughout.",
        [],
        max_length=150,
    )
