"""Capture histories from either kind of survey."""

import numpy as np

from engine.errors import InputError
from engine.estimators.result import Table
from engine.estimators.sample import Sample
from engine.estimators.tagging.histories import Histories, from_table
from engine.estimators.tagging.options import AreaOptions, HistoryOptions
from engine.estimators.tagging.telemetry import from_detections
from engine.estimators.wording import first_few

_MOST_HISTORIES_SHOWN = 5000


def prepare(survey: Sample, options: HistoryOptions) -> None:
    """Refuse what this kind of survey would ignore, so that nothing is ignored silently."""
    if survey.kind == "histories":
        ignored = [name for name in ("seasons", "areas", "species") if getattr(options, name, None)]
        ignored += [*survey.tables, *(["occasions"] if options.occasions != "automatic" else [])]
    else:
        ignored = ["interval_years"] if options.interval_years else []
        if options.species and "tagging" not in survey.tables:
            raise InputError("The species is read from the tagging list.", "Add that list.", "species")
    if ignored:
        raise InputError(f"A survey of {survey.kind} has no use for {first_few(ignored)}.", "Leave that out.")
    if "tagging" in survey.tables and survey.by and len(survey.rows[list(survey.by)].drop_duplicates()) == 1:
        survey.by = ()


def read_histories(
    sample: Sample, options: HistoryOptions, least_occasions: int
) -> tuple[Histories, list[Table]]:
    """The histories, and tables that show how they were made."""
    if sample.kind == "histories":
        histories, tables = from_table(sample, options.stock_column, options.interval_years), []
    else:
        histories, steps = from_detections(sample, options)
        tables = [steps, _history_table(histories)]
    if (occasions := 1 + int(histories.sampled[1:].sum())) < least_occasions:
        raise InputError(
            f"This needs at least {least_occasions} occasions, and the survey has {occasions}.",
            "Choose shorter occasions." if sample.kind == "detections" else "Add the other occasions.",
        )
    if (np.count_nonzero(histories.seen, axis=1) < 2).all():
        raise InputError(
            "No fish was seen again after its first occasion, so deaths cannot be told from misses.",
            "Check that the tags are spelt alike on every occasion.",
        )
    return histories if isinstance(options, AreaOptions) else histories.in_one_area(), tables


def _history_table(histories: Histories) -> Table:
    names = np.array(["0", *(histories.areas if len(histories.areas) > 1 else "1")], dtype=object)
    states = names[histories.seen]
    states[np.arange(len(histories.occasions)) > histories.last[:, None]] = "."
    rows = [
        [tag, histories.stocks[stock], "yes" if removed else "no", *row]
        for tag, stock, removed, row in zip(
            histories.tags, histories.stock, histories.removed, states, strict=True
        )
    ]
    more = f" The first {_MOST_HISTORIES_SHOWN:,} of {len(rows):,} are shown." * (
        len(rows) > _MOST_HISTORIES_SHOWN
    )
    return Table(
        title="Capture histories",
        columns=["Tag", "Stock", "Removed", *map(str, histories.occasions)],
        rows=rows[:_MOST_HISTORIES_SHOWN],
        note=f"0 is not seen, and a dot follows the tag's expiry.{more}",
    )
