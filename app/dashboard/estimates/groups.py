"""The groups of an estimate side by side, and the choice of the one that is shown in full."""

from typing import Any

import dash_mantine_components as dmc

from app.charts.estimates import figures, headline, overview, value_title
from app.dashboard import ui
from app.dashboard.estimates.addresses import estimate_address
from app.dashboard.estimates.view import INTERVAL, MOST_ROWS, cut_short
from engine.estimators import Estimate


def chosen_group(result: Estimate, asked: str) -> int:
    """The one in the address, or else the first that has a full answer."""
    if asked.isdecimal() and int(asked) < len(result.fits):
        return int(asked)
    return next((place for place, _, value in headline(result) if value.upper is not None), 0)


def group_chooser(id: str, result: Estimate, group: int) -> Any:
    if len(result.fits) == 1:
        return None
    choices: Any = [{"value": str(place), "label": fit.name} for place, fit in enumerate(result.fits)]
    return dmc.Select(
        id=id,
        label="Group shown",
        data=choices,
        value=str(group),
        searchable=len(choices) > 12,
        allowDeselect=False,
        limit=100,
        maw=460,
    )


def side_by_side(result: Estimate, estimate_id: str) -> Any:
    firsts = headline(result)
    links = [ui.link(name, estimate_address(estimate_id, group=at)) for at, name, _ in firsts[:MOST_ROWS]]
    listed = [(link, result.fits[at], value) for link, (at, _, value) in zip(links, firsts, strict=False)]
    if not firsts or any(value.at for _, _, value in firsts):  # No one value stands for such a group.
        told = [[link, fit.sentence] for link, fit, _ in listed]
        return ui.stack(
            ui.table(["Group", "Result"], told, label="Groups", tallest=400), cut_short(len(firsts))
        )
    sample = next((value for _, _, value in firsts if value.value is not None), firsts[0][2])
    rows = [[link, *figures(value), (fit.warnings or [""])[0]] for link, fit, value in listed]
    head = ["Group", value_title(sample), ui.term("95% interval", INTERVAL), "Warning"]
    if not any(row[-1] for row in rows):
        head, *rows = (row[:-1] for row in (head, *rows))
    figure, height = overview(result) or (None, 0)
    table = ui.stack(
        ui.table(head, rows, label="Groups", tallest=max(height + 60, 400)), cut_short(len(firsts))
    )
    if figure is None:
        return table
    unlimited = any(value.value is not None and value.upper is None for _, _, value in firsts)
    caption = "Lines are 95% intervals." + " A hollow arrow has no upper limit." * unlimited
    return ui.columns(ui.chart(figure, f"{sample.label} by group", caption=caption, height=height), table)
