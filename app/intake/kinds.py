"""The kinds of tidy table, and the role that each of their columns plays."""

from dataclasses import dataclass
from typing import Literal

from engine.errors import InputError

FILE_ROW = "file_row"

# amount: a number of fish, never negative. measure: positive, so that 0 means "not measured".
Form = Literal[
    "label", "tag", "species", "sex", "direction", "fate", "flag", "date", "time", "clock",
    "whole", "order", "amount", "measure", "number", "age",
]  # fmt: skip


@dataclass(frozen=True)
class Role:
    """A tidy column. `concepts` are the entries of the header vocabulary that can fill it, best first."""

    name: str
    label: str
    form: Form
    concepts: tuple[str, ...]
    unit: str = ""

    @property
    def short_name(self) -> str:
        return self.name.removesuffix(f"_{self.unit}")


def _role(name: str, label: str, form: Form, concepts: str = "", unit: str = "") -> Role:
    return Role(name, label, form, tuple(concepts.split()) or (name.removesuffix(f"_{unit}"),), unit)


@dataclass(frozen=True)
class Kind:
    """`columns` are always in the tidy table, `optional` when the file has them, `helpers` never."""

    name: str
    title: str
    row_is: str
    columns: tuple[Role, ...]
    required: tuple[str, ...]
    optional: tuple[Role, ...] = ()
    helpers: tuple[Role, ...] = ()
    amount: str = ""  # the role whose values a wide layout spreads over columns
    keys: tuple[str, ...] = ()  # the roles that say what a row is about

    @property
    def roles(self) -> dict[str, Role]:
        return {role.name: role for role in (*self.columns, *self.optional, *self.helpers)}

    def role(self, name: str) -> Role:
        """The role with this name, which may leave off the unit: `length` is `length_mm`."""
        for role in self.roles.values():
            if name.strip().lower() in (role.name, role.short_name):
                return role
        raise InputError(
            f'A {self.name} table has no role "{name}".', f"Use one of: {', '.join(self.roles)}."
        )


SITE = _role("site", "Site", "label", "site stream")
DATE = _role("date", "Date", "date")
YEAR = _role("year", "Year", "whole")
SPECIES = _role("species", "Species", "species")
PASS = _role("pass", "Pass", "order")
TAG = _role("tag", "Tag", "tag")
COUNT = _role("count", "Number of fish", "amount", "count catch")
CATCH = _role("catch", "Catch", "amount", "catch count kept")
EFFORT = _role("effort", "Effort", "amount", "effort party_hours hours")
WEIGHT = _role("weight_g", "Weight", "measure", unit="g")
YEAR_CLASS = _role("year_class", "Year class", "whole")
REACH = _role("reach_m", "Length of reach", "measure", "reach_length", "m")
AREA = _role("area_m2", "Area of reach", "measure", unit="m2")
WIDTH = _role("width_m", "Wetted width", "measure", unit="m")
MONTH_DAY = (_role("month", "Month", "label"), _role("day", "Day of the month", "whole"))
DATE_PARTS = (YEAR, *MONTH_DAY)

_KINDS = (
    Kind(
        "fish", "Fish measurements", "a fish, or several alike",
        (SITE, DATE, YEAR, SPECIES, PASS, COUNT, _role("length_mm", "Length", "measure", unit="mm"), WEIGHT,
         _role("age", "Age", "age"), _role("sex", "Sex", "sex"), _role("mature", "Mature", "flag"),
         _role("eggs", "Eggs", "amount"), TAG, _role("recaptured", "Recaptured", "flag")),
        required=(), optional=(_role("marked", "Given a mark", "flag"), REACH, AREA, EFFORT),
        helpers=(*MONTH_DAY, WIDTH), amount="count", keys=("site", "date", "year", "species", "pass"),
    ),
    Kind(
        "passes", "Removal passes", "a removal pass",
        (SITE, DATE, YEAR, SPECIES, PASS,
         _role("catch", "Catch", "amount", "catch count kept cumulative_catch"),
         EFFORT, _role("escaped", "Seen to escape", "amount"), REACH, AREA),
        required=("catch",), helpers=(*MONTH_DAY, WIDTH), amount="catch",
        keys=("site", "date", "year", "species", "pass"),
    ),
    Kind(
        "marks", "Mark and recapture", "a marking occasion",
        (SITE, DATE, SPECIES, _role("occasion", "Occasion", "order", "occasion pass"),
         _role("marked", "Marked", "amount"), _role("caught", "Caught", "amount", "examined catch count"),
         _role("recaptured", "Recaptured", "amount")),
        required=("caught", "recaptured"), optional=(YEAR, REACH, AREA),
        helpers=(*MONTH_DAY, WIDTH, _role("unmarked", "Caught without a mark", "amount")),
        keys=("site", "date", "year", "species", "occasion"),
    ),
    Kind(
        "creel", "Creel interviews", "an interview, by species",
        (_role("interview", "Interview", "label", "interview serial"), SITE, DATE, SPECIES,
         _role("anglers", "Anglers in the party", "amount"),
         _role("hours", "Hours fished", "amount", "hours party_hours effort", "h"),
         _role("caught", "Caught", "amount", "catch count"), _role("kept", "Kept", "amount"),
         _role("complete", "Trip complete", "flag")),
        required=("hours", "caught"),
        optional=(_role("angler_hours", "Hours of all the party's anglers", "amount", "party_hours", "h"),
                  YEAR),
        helpers=(*MONTH_DAY, _role("released", "Released", "amount"),
                 _role("fate", "Kept or released", "fate"),
                 _role("start", "Start time", "clock"), _role("start_minute", "Start minute", "whole"),
                 _role("stop", "Stop time", "clock"), _role("stop_minute", "Stop minute", "whole")),
        amount="caught", keys=("interview", "site", "date", "species"),
    ),
    Kind(
        "angler_counts", "Angler counts", "an instantaneous count",
        (SITE, DATE, _role("period", "Period", "label"),
         _role("count", "Anglers counted", "amount", "angler_count anglers count")),
        required=("count",), optional=(YEAR,), helpers=MONTH_DAY, amount="count",
        keys=("site", "date", "period"),
    ),
    Kind(
        "catch_effort", "Catch and effort", "a season's catch",
        (SPECIES, YEAR, CATCH, EFFORT,
         _role("vulnerable", "Vulnerable fish", "amount", "vulnerable abundance")),
        required=("catch", "effort"), optional=(SITE, DATE), amount="catch",
        keys=("site", "date", "year", "species"),
    ),
    Kind(
        "counts", "Redd, spawner or index counts", "redds, spawners or an index",
        (_role("site", "Site", "label", "site stream population"),
         _role("year", "Year", "whole", "year year_class"), SPECIES,
         _role("count", "Count", "amount", "index count catch abundance stock")),
        required=("count",), optional=(DATE, REACH, AREA, EFFORT), helpers=MONTH_DAY, amount="count",
        keys=("site", "date", "year", "species"),
    ),
    Kind(
        "stock_recruit", "Stock and recruits", "a brood year",
        (_role("population", "Population", "label", "population stream site"),
         _role("year", "Brood year", "whole", "year_class year"), _role("stock", "Stock", "amount"),
         _role("recruits", "Recruits", "amount"),
         _role("habitat_km", "Length of habitat", "measure", "habitat reach_length", "km")),
        required=("stock", "recruits"), keys=("population", "year"),
    ),
    Kind(
        "detections", "Tag detections", "a tag seen",
        (TAG, _role("time", "Date and time", "time", "date"),
         _role("location", "Location", "label", "site receiver stream")),
        required=("tag", "time"), helpers=(*DATE_PARTS, _role("clock", "Time of day", "clock")),
    ),
    Kind(
        "histories", "Capture histories", "a tag on an occasion",
        (_role("tag", "Tag", "tag", "tag serial"),
         _role("occasion", "Occasion", "order", "occasion year pass"),
         _role("state", "State", "label"), _role("count", "Fish with this history", "number", "count"),
         _role("group", "Group", "label")),
        required=("occasion", "state"), helpers=(_role("history", "History as one word", "label"),),
        amount="state",
    ),
    Kind(
        "cohorts", "Year classes over time", "a year class on a date",
        (SPECIES, YEAR_CLASS, DATE, _role("abundance", "Abundance", "amount", "abundance count"),
         _role("se", "Standard error", "amount"),
         _role("mean_weight_g", "Mean weight", "measure", "mean_weight weight", "g")),
        required=("year_class", "date"), helpers=DATE_PARTS, amount="abundance",
        keys=("species", "year_class", "date"),
    ),
    Kind(
        "trap", "Trap catches", "migrants",
        (DATE, SPECIES, YEAR_CLASS, _role("direction", "Direction", "direction"), COUNT, WEIGHT),
        required=("date",), helpers=DATE_PARTS, amount="count",
        keys=("date", "species", "year_class", "direction"),
    ),
    Kind(
        "reaches", "Reach habitat", "a stream reach",
        (_role("site", "Site", "label", "site serial"), _role("stream", "Stream", "label"),
         _role("watershed", "Watershed", "label"), _role("x", "Easting or longitude", "number"),
         _role("y", "Northing or latitude", "number")),
        required=(),
        optional=(_role("elevation_m", "Elevation", "number", unit="m"),
                  _role("gradient_pct", "Gradient", "number", unit="pct"), WIDTH,
                  _role("depth_m", "Depth", "measure", unit="m"),
                  _role("bank_height_m", "Bank height", "number", unit="m"),
                  _role("reach_m", "Length of reach", "measure", "reach_length length", "m"), AREA,
                  _role("temperature_c", "Water temperature", "number", unit="c")),
        helpers=(_role("present", "Species present", "label", "present species"),
                 _role("stocked", "Species stocked", "label")),
        keys=("site", "stream"),
    ),
)  # fmt: skip

KINDS = {kind.name: kind for kind in _KINDS}
TIDY_UNITS = {name: role.unit for kind in _KINDS for name, role in kind.roles.items()}


def kind_named(name: str) -> Kind:
    key = name.strip().lower().replace("-", "_")
    if key not in KINDS:
        raise InputError(f'There is no kind of table called "{name}".', f"Use one of: {', '.join(KINDS)}.")
    return KINDS[key]
