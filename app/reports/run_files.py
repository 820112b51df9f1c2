"""A run as files. Each says what the regulations were, so that it stands without Headwater."""

from typing import Any, Literal

from app.reports.downloads import Download
from app.reports.spreadsheets import Table, to_csv, to_xlsx
from engine.decision import Results
from engine.study import METRICS, Study, describe_parameter, describe_regulation, parameters, write_study

RunFormat = Literal["csv", "series-csv", "xlsx", "toml"]


def frozen_study(name: str, study: Study, version: str) -> Download:
    heading = f"# A run of Headwater {version}. With that version, `headwater simulate FILE` repeats it.\n\n"
    return Download.of(name, "toml", heading + write_study(study))


def results_file(name: str, study: Study, results: Results, form: RunFormat) -> Download:
    rows = results.to_json()
    rules = {one.name: describe_regulation(one, study.fishery) for one in study.regulations}
    if form == "xlsx":
        return Download.of(name, "xlsx", to_xlsx(_sheets(study, results, rows, rules)))
    part = "series" if form == "series-csv" else "summary"
    table = Table.of(_with_unit(row) | {"rules": rules[row["regulation"]]} for row in rows[part])
    return Download.of(f"{name[:50]} {part}", "csv", to_csv(table))


def _sheets(study: Study, results: Results, rows: dict[str, Any], rules: dict[str, str]) -> dict[str, Table]:
    about = [
        ("study", study.name),
        ("replicates", results.replicates),
        ("seed", results.seed),
        ("Headwater version", results.version),
        *(("caution", text) for text in dict.fromkeys([*study.notes, *results.warnings])),
    ]
    hypotheses = zip(study.hypotheses, results.weights, strict=True)
    inputs = [
        (
            place.path,
            place.label,
            describe_parameter(place.value, place.unit),
            place.value.status,
            place.value.source,
        )
        for place in parameters(study)
    ]
    sheets = {
        "About": Table(("item", "value"), about),
        "Regulations": Table(
            ("regulation", "rules", "description"),
            [(one.name, rules[one.name], one.description) for one in study.regulations],
        ),
        "Summary": Table.of(map(_with_unit, rows["summary"])),
        "Series": Table.of(rows["series"]),
        "Anglers": Table.of(map(_with_unit, rows["anglers"])),
        "Deaths": Table.of(rows["deaths"]),
        "Hypotheses": Table(
            ("hypothesis", "weight", "description"),
            [(one.name, weight, one.description) for one, weight in hypotheses],
        ),
        "Inputs": Table(("path", "parameter", "value", "status", "source"), inputs),
        "Metrics": Table(
            ("metric", "name", "unit", "meaning"),
            [(metric.name, metric.label, metric.unit, metric.help) for metric in METRICS.values()],
        ),
    }
    return {title: table for title, table in sheets.items() if table.rows}


def _with_unit(row: dict[str, Any]) -> dict[str, Any]:
    return row | {"unit": METRICS[row["metric"]].unit}
