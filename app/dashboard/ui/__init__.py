"""The parts that pages are made of."""

from app.dashboard.ui.basics import (
    aria,
    badge,
    coloured,
    data,
    help_tip,
    icon,
    moment,
    swatch,
    term,
    unbroken,
)
from app.dashboard.ui.buttons import button, download_link, link, link_button, tabs
from app.dashboard.ui.chart import chart
from app.dashboard.ui.fields import select
from app.dashboard.ui.form import form_values, model_form
from app.dashboard.ui.layout import columns, fold, header, lead, muted, row, section, split, stack
from app.dashboard.ui.progress import finished_job, job_finished, job_progress, job_status
from app.dashboard.ui.states import busy, cautions, empty, notice, out_of_date, problem
from app.dashboard.ui.table import table

__all__ = [
    "aria", "badge", "busy", "button", "cautions", "chart", "coloured", "columns", "data", "download_link",
    "empty", "finished_job", "fold", "form_values", "header", "help_tip", "icon", "job_finished",
    "job_progress", "job_status", "lead", "link", "link_button",
    "model_form", "moment", "muted", "notice", "out_of_date", "problem", "row", "section", "select",
    "split", "stack", "swatch", "table", "tabs", "term", "unbroken",
]  # fmt: skip
