"""Survival, movement and abundance from tags, against programs MARK and JOLLY and a printed table."""

import numpy as np
import pytest
from scipy.special import logit

from app.intake.reader import read, read_plain
from engine.estimators import estimate
from engine.estimators.tagging.jolly_seber import Tallies, closed_form
from engine.estimators.using import use_in_fishery
from engine.projection import today
from engine.study import read_study, write_study
from tests.support.studies import pond


def fitted(path, method, tables=None, **options):
    reading = read(path.read_bytes(), path.name, wanted=("histories", "detections"))
    return estimate(method, reading.checked(), reading.kind, options=options, tables=tables)


@pytest.mark.parametrize("name", ["dipper.csv", "dipper.inp"])
def test_dippers_give_marks_survival_and_detection(field_files, name):
    [fit] = fitted(field_files / "answers" / name, "cjs").fits
    assert fit["phi"].value == pytest.approx(0.560243, abs=1e-5)
    assert fit["p"].value == pytest.approx(0.902584, abs=1e-5)
    assert fit.details["deviance"] == pytest.approx(666.8377, abs=1e-3)
    deviances = {name: deviance for name, *_, deviance in fit.tables[0].rows}
    assert deviances["survival by time, detection constant"] == pytest.approx(660, abs=0.5)
    assert deviances["survival by time, detection by time"] == pytest.approx(657, abs=0.5)


def test_geese_give_marks_survival_by_site_and_free_movement(field_files):
    options = {"fit": "likelihood", "survival": "area", "detection": "constant"}
    [fit] = fitted(field_files / "answers" / "geese.csv", "movement", **options).fits
    found = {
        name: np.array([v.value for v in fit.values if v.parameter == name]) for name in ("phi", "p", "psi")
    }
    survival, psi = logit(found["phi"]), found["psi"].reshape(3, 3)
    assert fit.details["deviance"] == pytest.approx(73743, abs=0.5)
    assert [survival[0], *(survival[1:] - survival[0])] == pytest.approx([0.72, 0.049, -0.153], abs=6e-4)
    assert logit(found["p"]) == pytest.approx([-0.336], abs=6e-4)
    moves = np.log(psi / np.diag(psi)[:, None])[~np.eye(3, dtype=bool)]
    assert moves == pytest.approx([-1.141, -4.95, -1.988, -3.666, -2.501, -0.873], abs=6e-4)


def test_kootenay_lake_goes_from_raw_files_to_movement_in_a_study(field_files):
    def file(name):
        return field_files / "answers" / f"kootenay_telemetry_{name}.csv"

    names = {"receivers": "deployment", "stations": "station", "tagging": "capture", "removals": "recapture"}
    tables = {table: read_plain(file(name).read_bytes(), "table.csv") for table, name in names.items()}
    areas = "North: S01..S14, Central: S15..S25, South: S26..S32"
    result = fitted(file("detection"), "movement", tables, fit="likelihood", areas=areas)
    assert "Of 49 tagged fish" in result.sentence and not any("set aside" in w for w in result.warnings)
    study = read_study(write_study(use_in_fishery(pond(), result, source="Kootenay Lake.").study))
    assert study.fishery.area_names == ["Central", "North", "South"]
    assert [sum(row.values()) for row in study.fishery.movement[0].shares.values()] == pytest.approx(
        [1] * 3, abs=1e-4
    )
    assert all(today(study).metric("adults", area=area) > 0 for area in study.fishery.area_names)


def test_jollys_capsids_give_sebers_table_5_3():
    caught = [54, 146, 169, 209, 220, 209, 250, 176, 172, 127, 123, 120, 142]
    marked = [0, 10, 37, 56, 53, 77, 112, 86, 110, 84, 77, 72, 95]
    released = [54, 143, 164, 202, 214, 207, 243, 175, 169, 126, 120, 120, 0]
    returned = [24, 80, 70, 71, 109, 101, 108, 99, 70, 58, 44, 35, 0]
    missed = [0, 14, 57, 71, 89, 121, 110, 132, 121, 107, 88, 60, 0]
    with np.errstate(all="ignore"):
        found = closed_form(
            Tallies(*np.array([caught, marked, released, returned, missed], float)), corrected=False
        )
    numbers = [511.2, 779.1, 963.0, 945.3, 882.2, 802.5, 653.6, 628.8, 478.5, 506.4, 462.8]
    survival = [0.649, 1.015, 0.867, 0.564, 0.836, 0.790, 0.651, 0.985, 0.686, 0.884, 0.771]
    assert found["N"][0][1:-1] == pytest.approx(numbers, abs=0.2)
    assert found["phi"][0][:-1] == pytest.approx(survival, abs=1e-3)


def test_grey_squirrels_give_pollocks_table_4_4():
    """The first nine occasions, with the corrected formulas of program JOLLY."""
    caught, marked = [46, 46, 48, 46, 51, 37, 41, 42, 47], [0, 42, 42, 42, 46, 37, 41, 39, 43]
    released, returned = [46, 46, 48, 46, 50, 37, 41, 42, 47], [43, 44, 48, 45, 46, 35, 40, 37, 40]
    missed = [0, 1, 3, 9, 8, 17, 11, 12, 6]
    with np.errstate(all="ignore"):
        found = closed_form(
            Tallies(*np.array([caught, marked, released, returned, missed], float)), corrected=True
        )
    assert found["N"][0][1:] == pytest.approx([47.1, 51.3, 56.0, 60.5, 54.9, 52.3, 56.5, 54.6], abs=0.1)
    assert found["N"][1][1:] == pytest.approx([0.39, 0.70, 1.19, 1.51, 1.23, 0.60, 2.06, 1.57], rel=0.015)
    # The third survival is above 1, where the book lets a negative term shrink its error to 0.004.
    assert found["phi"][1][[0, 1, 3, 4, 5]] == pytest.approx([0.037, 0.030, 0.023, 0.041, 0.038], abs=1e-3)
    assert found["phi"][0][2] > 1 and found["phi"][1][2] > 0.004
