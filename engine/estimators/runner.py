"""Runs a method on a survey, group by group."""

from __future__ import annotations

import dataclasses
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.errors import InputError
from engine.estimators.declaration import Method, Options
from engine.estimators.grouping import SIZE_CLASS, default_grouping, find_column, size_classes_of, split
from engine.estimators.registry import find_method
from engine.estimators.result import Estimate, Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import column_words
from engine.work import Mapper, in_process

if TYPE_CHECKING:
    import pandas as pd

_MOST_TASKS = 40
_NEVER_NEGATIVE = ("catch", "caught", "kept", "marked", "escaped", "effort", "hours", "vulnerable")
_NUMERICAL_FAULTS = (ArithmeticError, np.linalg.LinAlgError)


def estimate(
    method: str | Method,
    table: pd.DataFrame,
    kind: str | None = None,
    *,
    by: Sequence[str] | None = None,
    size_classes: Sequence[float] = (),
    options: Mapping[str, Any] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
    seed: int = 0,
    mapper: Mapper = in_process,
) -> Estimate:
    """Fit a method to each group of a tidy table of the given kind (by default the method's first).

    `by` replaces the method's default grouping; `size_classes`, breaks in mm, divides each group further.
    A group that fails is reported as such beside the others. `InputError` is raised if all of them fail.
    """
    method = find_method(method) if isinstance(method, str) else method
    settings = method.options.read(options or {})
    survey = Sample(table, kind or next(iter(method.inputs)), tables=dict(tables or {}))
    check_inputs(method, survey.kind, list(survey.tables))
    _refuse_negatives(survey)
    _choose_groups(method, survey, by, size_classes)
    _set_aside_blanks(method, survey)
    if method.prepare:
        method.prepare(survey, settings)
    if size_classes and SIZE_CLASS in survey.rows:
        survey.drop(survey.rows[SIZE_CLASS].isna(), "length is blank, so the size class is unknown")
    if survey.rows.empty:
        reasons = " ".join(map(str, survey.set_aside))
        raise InputError(
            f"No rows are left to estimate from. {reasons}".strip(), "Check the survey's columns."
        )

    fits = _fit_groups(method, settings, list(_samples(survey, seed)), mapper)
    if all(fit.failure for fit in fits):
        first = f"{fits[0].name}: {fits[0].failure}" if fits[0].group else fits[0].failure
        raise InputError(
            first if len(fits) == 1 else f"None of the {len(fits)} groups could be fitted. {first}"
        )
    return Estimate(
        method=method.name,
        options=settings.model_dump(mode="json"),
        by=list(survey.by),
        fits=fits,
        set_aside=survey.set_aside,
        survey_warnings=survey.warnings,
    )


def check_inputs(method: Method, kind: str, tables: Sequence[str]) -> None:
    """Refuse a kind of survey that the method does not read, and further tables unknown or missing."""
    if kind not in method.inputs:
        kinds = " or ".join(method.inputs)
        raise InputError(f"{method.name} does not read a survey of kind {kind}.", f"It reads {kinds}.")
    known = [table.name for table in method.tables]
    for name in tables:
        if name not in known:
            mend = f"It takes: {', '.join(known)}." if known else "Leave it out."
            raise InputError(f"{method.name} takes no table called {name!r}.", mend)
    for table in method.tables:
        if table.required and table.name not in tables:
            raise InputError(f"{method.name} needs a further table, {table.name}.", table.description)


def _refuse_negatives(survey: Sample) -> None:
    for column in _NEVER_NEGATIVE:
        numbers = survey.numbers(column)
        if (numbers < 0).any():
            first = int(np.argmax(numbers < 0))
            cause = f"Row {survey.row_numbers()[first]} has a negative {column} ({numbers[first]:g})."
            raise InputError(cause, "Correct it, or leave the cell blank if it is not known.")


def _choose_groups(method: Method, survey: Sample, by: Sequence[str] | None, breaks: Sequence[float]) -> None:
    if breaks:
        if not survey.has("length_mm"):
            raise InputError("Size classes need lengths, and this survey has none.", "Leave them out.")
        survey.rows = survey.rows.assign(**{SIZE_CLASS: size_classes_of(survey.numbers("length_mm"), breaks)})
    if by is None or list(by) == [SIZE_CLASS]:
        by = [*default_grouping(survey, method.by), *(by or [])]
    columns = [find_column(survey.rows, column) for column in [*by, *([SIZE_CLASS] if breaks else [])]]
    across = default_grouping(survey, method.across)
    # The file's own column for the sites may stand beside the tidy one, and must not split them either.
    twins = [c for c in columns if any(survey.rows[c].equals(survey.rows[other]) for other in across)]
    survey.across = tuple(dict.fromkeys([*across, *twins]))
    survey.by = tuple(column for column in dict.fromkeys(columns) if column not in survey.across)
    if "species" in method.by and survey.has("species") and "species" not in columns:
        species = survey.rows.groupby(list(survey.by) or (lambda _: 0), dropna=False, observed=True)[
            "species"
        ]
        if (most := species.nunique().max()) > 1:
            survey.warnings.append(
                f"Up to {most} species are mixed in one group. Group by species to part them."
            )


def _set_aside_blanks(method: Method, survey: Sample) -> None:
    needed = method.inputs[survey.kind]
    survey.require(*needed)
    for column in needed:
        survey.drop(survey.rows[column].isna(), f"{column_words(column)} is blank")


def _samples(survey: Sample, seed: int) -> Iterator[Sample]:
    for labels, rows in split(survey.rows, survey.by):
        group = Fit(group=labels).group
        # Seeded by the group's name, so that its draws do not depend on which other groups there are.
        rng = np.random.default_rng([seed, zlib.crc32(repr(group).encode())])
        yield dataclasses.replace(survey, rows=rows, group=group, rng=rng, set_aside=[], warnings=[])


def _fit_groups(method: Method, options: Options, samples: list[Sample], mapper: Mapper) -> list[Fit]:
    if method.own_tasks:

        def part(
            function: Callable[[Any], Any], tasks: Sequence[Any], *, share: float = 1.0
        ) -> Iterator[Any]:
            return mapper(function, tasks, share=share / len(samples))

        return [_fit_group(method, options, dataclasses.replace(sample, mapper=part)) for sample in samples]
    size = -(-len(samples) // _MOST_TASKS)
    slim = dataclasses.replace(
        method, uses=(), prepare=None, lacks=None
    )  # Only what a worker needs is pickled.
    tasks = [(slim, options, samples[start : start + size]) for start in range(0, len(samples), size)]
    return [fit for fits in mapper(_fit_batch, tasks) for fit in fits]


def _fit_batch(task: tuple[Method, Options, list[Sample]]) -> list[Fit]:
    method, options, samples = task
    return [_fit_group(method, options, sample) for sample in samples]


def _fit_group(method: Method, options: Options, sample: Sample) -> Fit:
    # What the mapper raises to cancel a job must pass, so a method with its own tasks is shielded less.
    faults = _NUMERICAL_FAULTS if method.own_tasks else (*_NUMERICAL_FAULTS, ValueError, RuntimeError)
    try:
        with np.errstate(all="ignore"):
            fit = method.fit(sample, options)
    except InputError as error:
        fit = _failed(method, str(error))
    except faults as error:
        fit = _failed(method, f"The model could not be fitted to these rows ({error}).")
    warnings = [*fit.warnings, *sample.warnings, *map(str, sample.set_aside)]
    for value in fit.values:
        value.label = value.label or method.parameters.get(value.parameter, value.parameter)
    return fit.model_copy(update={"group": sample.group, "warnings": warnings})


def _failed(method: Method, cause: str) -> Fit:
    values = [Value(parameter=parameter) for parameter in method.parameters]
    return Fit(values=values, sentence=f"No estimate. {cause}", warnings=[cause], failure=cause)
