"""How a method declares itself, once, for the command line, the API and the pages."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import InputError, Problem
from engine.estimators.result import Estimate, Fit
from engine.estimators.sample import Sample

if TYPE_CHECKING:
    from engine.study import Study


class Options(BaseModel):
    """Base of a method's options. Give each field a default, a `title` and a `description`.

    Forms are built from numbers, booleans, text, `Literal` choices and lists of numbers or text.
    In `json_schema_extra`, `unit: "mm"` lets a form convert the value, `expert: True` folds the field away,
    `names: "areas"` offers the study's areas, and `among: "occasion"` the fit's labels of that name.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """Check options as a user typed them: numbers may be text, and lists separated by commas."""
        typed = {}
        for name, value in given.items():
            name = name if name in cls.model_fields else name.replace("-", "_")
            if name not in cls.model_fields:
                known = ", ".join(cls.model_fields)
                mend = f"The options are: {known}." if known else "This method takes no options."
                raise InputError(f"There is no option called {name!r}.", mend)
            if isinstance(value, str) and _is_list(cls.model_fields[name].annotation):
                value = [part.strip() for part in value.split(",") if part.strip()]
            typed[name] = value
        try:
            return cls.model_validate(typed)
        except ValidationError as error:
            raise InputError.of([_problem(cls, fault) for fault in error.errors()]) from None


def _is_list(annotation: Any) -> bool:
    return any(get_origin(option) in (list, tuple) for option in (annotation, *get_args(annotation)))


def _problem(options: type[Options], fault: Any) -> Problem:
    option = options.model_fields.get(fault["loc"][0]) if fault["loc"] else None
    if option and option.is_required() and (fault["type"] == "missing" or fault["input"] in (None, "")):
        return Problem(
            f"“{option.title}” is needed, and has no default.", "Give it a value.", str(fault["loc"][0])
        )
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "This should").rstrip(".")
    if not fault["loc"]:
        return Problem(f"{cause}.")
    return Problem(f"{cause}.", f"It was {fault['input']!r}.", str(fault["loc"][0]))


@dataclass(frozen=True)
class FurtherTable:
    """A second table that a method reads from `Sample.tables[name]`.

    With a `kind` it is a tidy table of that kind; without, a sheet with its own headers.
    """

    name: str
    title: str
    description: str
    kind: str | None = None
    required: bool = False


@dataclass(frozen=True)
class Transfer:
    """An estimate on its way into a study.

    Viewers can read studies, so cite `source` and copy no site name or location from the survey.
    """

    study: "Study"
    population: str
    estimate: Estimate
    fits: list[Fit]
    source: str
    notes: list[str] = field(default_factory=list)  # A use adds what the user should know before accepting.

    @property
    def fit(self) -> Fit:
        return self.fits[0]


@dataclass(frozen=True)
class Use:
    """A way into a study: `apply(transfer, options)` returns the changed study, or raises `InputError`."""

    name: str
    title: str
    description: str
    apply: Callable[[Transfer, Any], "Study"]
    options: type[Options] = Options
    several_groups: bool = False  # Whether it combines the fits of several groups.
    needs_population: bool = True


@dataclass(frozen=True, kw_only=True)
class Method:
    """One estimator.

    inputs      for each kind of survey it reads, the columns that a row must have; others are set aside
    parameters  its main parameters, in order, with their words; a group that fails reports these as empty
    fit         `(sample, options) -> Fit` for one group; an `InputError` fails that group alone
    by          the default grouping, as far as the survey has these columns
    across      columns that one fit spans (the sites of a pooled model), so they never split groups
    prepare     `(sample, options) -> None` on the whole survey before grouping; it may replace `sample.rows`
    lacks       what else a survey would need, in a few words, or ""; pages then do not offer the method
    own_tasks   the fit hands its own tasks to `sample.mapper`; otherwise each group is a task
    """

    name: str
    title: str
    family: str
    question: str
    inputs: Mapping[str, tuple[str, ...]]
    parameters: Mapping[str, str]
    fit: Callable[[Sample, Any], Fit]
    assumptions: tuple[str, ...]
    source: str
    options: type[Options] = Options
    by: tuple[str, ...] = ()
    across: tuple[str, ...] = ()
    prepare: Callable[[Sample, Any], None] | None = None
    tables: tuple[FurtherTable, ...] = ()
    uses: tuple[Use, ...] = ()
    own_tasks: bool = False
    lacks: Callable[[Sample], str] | None = None
    order: int = 50  # Its place within the family; the usual choice comes first.
