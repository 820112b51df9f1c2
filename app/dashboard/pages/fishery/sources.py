"""Every parameter with its source, in one table."""

from collections import Counter
from typing import Any

from app.charts.units import Units, quantity
from app.dashboard import ui
from app.dashboard.editor.parameter import TONES
from app.dashboard.editor.sheet import Sheet
from app.services.studies import StoredStudy
from engine.study import Place, parameters


def sources(stored: StoredStudy, units: Units) -> Any:
    places = parameters(stored.study)
    cautions = Sheet({}, stored.study, units).cautions
    counts = Counter(place.value.status for place in places)
    lead = (
        f"Of the {len(places)} values in this fishery, {counts['published']} are published, "
        f"{counts['fitted']} fitted to data and {counts['assumed']} assumed."
    )

    def row(place: Place) -> list[Any]:
        value = place.value
        uncertain = "" if value.distribution == "fixed" else f", {value.distribution}"
        source = " ".join(
            filter(None, [value.source.rstrip(".") + "." * bool(value.source), cautions.get(place.steps)])
        )
        return [place.label, quantity(value.value, place.unit, units, 4) + uncertain, source or None]

    folds = [
        ui.fold(
            [ui.badge(status, tone), f" {counts[status]} values"],
            ui.table(
                ["Parameter", "Value", "Source"],
                [row(one) for one in places if one.value.status == status],
                label=status,
            ),
            open=True,
        )
        for status, tone in TONES.items()
        if counts[status]
    ]
    return ui.section(None, ui.lead(lead), *folds)
