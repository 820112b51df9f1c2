"""Writes the simulated samples in app/examples/surveys: `python -m tests.support.tag_samples`."""

from pathlib import Path

import numpy as np

from app.examples.catalogue import load_example
from engine.study import set_values
from tests.support import simulated_fish as simulated

FOLDER = Path(__file__).parents[2] / "app" / "examples" / "surveys"


def quirk_creek_past(rng):
    """Ten years of suppression, with twice the example's brook trout and a lower catchability."""
    study = load_example("quirk-creek")
    years = [{"year": y, "regulation": "suppression" if y >= 2010 else "current"} for y in range(2000, 2020)]
    study = set_values(
        study, {"fishery.history": {"years": years, "regulations": [study.regulation("suppression")]}}
    )
    brook = "fishery.populations.brook"
    truth = {f"{brook}.recruitment.most_recruits": 6500, f"{brook}.angling.catchability": 0.0036}
    series = [("brook", "adults", "absolute"), ("brook", "cpue", "index")]
    rows = simulated.past_counts(rng, study, truth, range(2005, 2020), series).rows
    return rows.assign(value=rows["value"].where(rows["measure"] == "adults", 50 * rows["value"]).round(3))


def samples():
    rng = np.random.default_rng(2026)
    telemetry, caught = simulated.telemetry(rng), simulated.open_population(rng, size=400).rows
    wide = caught.pivot(index="tag", columns="occasion", values="state").reset_index()
    return {
        "detections": telemetry.rows.rename(columns={"location": "receiver"}),
        **telemetry.tables,
        "capture-histories": wide,
        "marks-over-years": simulated.marks_over_years(rng).rows,
        "redds-and-recruits": simulated.broods(rng).rows.rename(columns={"stock": "redds"}),
        "aged-fish": simulated.aged_fish(rng).rows,
        "quirk-creek-past": quirk_creek_past(rng),
    }


if __name__ == "__main__":
    for name, rows in samples().items():
        rows.to_csv(FOLDER / f"{name}-simulated.csv", index=False, float_format="%.10g", lineterminator="\n")
