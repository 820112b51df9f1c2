"""A report as one HTML file, with no script and nothing to fetch."""

from base64 import b64encode
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.reports.document import Chart, Document
from app.reports.downloads import Download
from app.reports.pictures import pictures


def write_html(document: Document) -> bytes:
    loader = FileSystemLoader(Path(__file__).parent)
    templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    templates.filters.update(kind=lambda block: type(block).__name__, embedded=_embedded, files=_files)
    return templates.get_template("report.html").render(document=document).encode(errors="replace")


def _files(chart: Chart) -> list[Download]:
    formats = ("svg", "png")
    drawn = pictures(chart.figure, chart.inches_tall, formats)
    return [Download.of(chart.title, kind, content) for kind, content in zip(formats, drawn, strict=True)]


def _embedded(file: Download) -> str:
    return f"data:{file.media_type.replace(' ', '')};base64,{b64encode(file.content).decode()}"
