"""The worked examples of the Ecology page. They are public data, so anyone who may view may see them."""

import functools
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from app.errors import NotFound
from app.examples.catalogue import load_example
from app.examples.ecology_surveys import EXAMPLES, FOLDER, WorkedExample
from app.reports.downloads import Download
from app.services import previews
from app.services.context import Context, Permission

if TYPE_CHECKING:
    import pandas as pd

    from engine.estimators.result import Estimate, Fit

REPLICATES = 100


@dataclass(frozen=True)
class ExampleInfo:
    method: str
    example: WorkedExample


def list_examples(ctx: Context) -> list[ExampleInfo]:
    ctx.require(Permission.VIEW)
    return [ExampleInfo(method, example) for method, example in EXAMPLES.items()]


def example(ctx: Context, method: str) -> WorkedExample:
    ctx.require(Permission.VIEW)
    if method not in EXAMPLES:
        raise NotFound(f"{method!r} has no worked example.", f"These do: {', '.join(EXAMPLES)}.")
    return EXAMPLES[method]


def example_file(ctx: Context, method: str) -> Download:
    path = FOLDER / example(ctx, method).file
    return Download.of(path.stem, "csv", path.read_bytes())


def estimate(ctx: Context, method: str, options: Mapping[str, Any]) -> "Estimate":
    """The method on its worked example. `options` replace the example's own."""
    from engine.estimators.registry import find_method

    given = example(ctx, method).options | dict(options)
    return _estimate(method, find_method(method).options.read(given).model_dump_json())


def study_contrast(ctx: Context, name: str) -> "Fit":
    """What an example study shows, from a preview of it as shipped."""
    from app.examples.ecology_studies import STUDIES
    from engine.ecology.contrasts import contrast

    ctx.require(Permission.VIEW)
    if name not in STUDIES:
        raise NotFound(f"{name!r} is not an ecological example.", f"These are: {', '.join(STUDIES)}.")
    results = previews.preview(ctx, load_example(name), REPLICATES)
    return contrast(results, STUDIES[name].regulation, STUDIES[name].views)


@functools.lru_cache(maxsize=32)
def _estimate(method: str, options: str) -> "Estimate":
    from engine.estimators.runner import estimate

    worked = EXAMPLES[method]
    tables = {name: _table(file, name) for name, file in worked.tables.items()}
    return estimate(
        method, _table(worked.file, worked.kind), worked.kind, options=json.loads(options), tables=tables
    )


def _table(file: str, kind: str) -> "pd.DataFrame":
    from app.intake.reader import read

    return read((FOLDER / file).read_bytes(), file, wanted=(kind,)).checked()
