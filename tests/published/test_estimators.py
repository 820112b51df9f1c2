"""The estimators against the published values in field-files/index.json, each to its own tolerance."""

import json

import numpy as np
import pandas as pd
import pytest

from engine.estimators import estimate


@pytest.fixture
def published(field_files):
    """Checks a file's computed values against every one of its expected values."""
    index = {entry["file"]: entry for entry in json.loads((field_files / "index.json").read_text("utf-8"))}

    def check(name, computed):
        entry = index[f"answers/{name}"]
        assert computed.keys() == entry["expected"].keys()
        for key, expected in entry["expected"].items():
            assert computed[key] == pytest.approx(expected, abs=entry["tolerance"][key]), key

    return check


@pytest.fixture
def answers(field_files):
    return lambda name, **renamed: pd.read_csv(
        field_files / "answers" / name, sep=None, engine="python"
    ).rename(columns=renamed)


def only(method, table, kind=None, **options):
    (fit,) = estimate(method, table, kind, options=options).fits
    return fit


def figure(fit, name):
    return fit["N"].se if name == "SE" else fit[name].value


REMOVALS = {
    "CarleStrub": ("carle-strub", {}),
    "Burnham": ("removal-ml", {"variant": "whole-fish"}),
    "Moran": ("removal-ml", {}),
    "Seber3(=Zippin ML, k=3)": ("removal-ml", {"variant": "large-sample"}),
    "Seber2": ("two-pass", {}),
}


def expected_keys(field_files, name):
    index = json.loads((field_files / "index.json").read_text("utf-8"))
    return next(entry for entry in index if entry["file"] == f"answers/{name}")["expected"]


def test_removal_matches_carle_and_strub_cowx_seber_microfish_and_fsa(field_files, answers, published):
    cases, computed = answers("removal_textbook_cases.csv").set_index("case"), {}
    for key in expected_keys(field_files, "removal_textbook_cases.csv"):
        case, variant, name = key.rsplit(".", 2)
        method, options = REMOVALS[variant]
        computed[key] = figure(
            only(method, pd.DataFrame({"catch": cases.loc[case].dropna()}), **options), name
        )
    published("removal_textbook_cases.csv", computed)


def test_mark_recapture_matches_krebs_ricker_pine_and_seber(field_files, answers, published):
    cases, computed = answers("petersen_textbook_cases.csv").set_index("case"), {}
    for key in expected_keys(field_files, "petersen_textbook_cases.csv"):
        case, variant, name = key.rsplit(".", 2)
        computed[key] = figure(only("chapman", cases.loc[[case]], variant=variant.lower()), name)
    published("petersen_textbook_cases.csv", computed)


def test_only_the_generalized_interval_holds_mahons_1151_darters(answers):
    darters = answers("DarterMahon.csv")
    general, constant = only("generalized-removal", darters)["N"], only("removal-ml", darters)["N"]
    assert constant.value < general.value < 1151
    assert constant.upper < 1151 < general.upper


def test_depletion_matches_ricker_examples_6_1_and_6_2(answers, published):
    leslie, delury = (only(method, answers("SMBassLS.csv")) for method in ("leslie", "delury"))
    computed = {
        "Leslie_RickerMod.N": leslie["N"].value,
        "Leslie_RickerMod.q_times_7": 7 * leslie["q"].value,
        "DeLury_RickerMod.N": delury["N"].value,
        "DeLury_RickerMod.q": delury["q"].value,
    }
    published("SMBassLS.csv", computed)


def test_growth_matches_ogles_male_black_drum(answers, published):
    fit = only("growth", answers("BlackDrum2001.csv", tl="length_mm", otoage="age"), sex="male", max_age=49.9)
    published("BlackDrum2001.csv", {"Linf": fit["linf_mm"].value, "K": fit["k"].value, "t0": fit["t0"].value})


def test_mortality_matches_fsa_for_tobin_harbor_brook_trout(answers, published):
    catch = answers("BrookTroutTH.csv", catch="count")
    curve, robson = only("catch-curve", catch), only("chapman-robson", catch)
    computed = {
        "Z_regression": curve["z"].value,
        "Z_SE": curve["z"].se,
        "S_ChapmanRobson": robson["survival"].value,
        "Z_CR_bias_corrected": robson["z"].value,
    }
    published("BrookTroutTH.csv", computed)


def test_the_age_length_key_matches_quinn_and_deriso_table_8_4(answers, published):
    snapper = answers("SnapperHG2.csv")
    values = only("age-length-key", snapper.assign(length_mm=10 * snapper["len"])).values
    published(
        "SnapperHG2.csv", {"proportion_at_age": [v.value for v in values], "SE": [v.se for v in values]}
    )


def test_ricker_matches_fishr_for_alaska_pink_salmon(answers, published):
    salmon = answers("PSalmonAK.csv")
    fit = only("ricker", salmon.assign(stock=salmon["escapement"] / 1000, recruits=salmon["return"] / 1000))
    published("PSalmonAK.csv", {"a": fit["a"].value, "b": fit["b"].value})


def test_creel_effort_matches_the_creelr_textbook_example(answers, published):
    shifts = answers("creel_access_textbook.csv", Date="date", RodHours="angler_hours", Catch="caught")
    fit = only("creel-effort", shifts)
    published(
        "creel_access_textbook.csv", {"effort_rod_hours": fit["effort"].value, "catch": fit["catch"].value}
    )


def test_catchability_matches_paul_post_and_stelfox_table_2():
    table = pd.DataFrame(
        {
            "species": np.repeat(["brook", "cutthroat", "bull"], 3),
            "year": [1998, 1999, 2000] * 3,
            "catch": [203, 258, 206, 78, 133, 77, 19, 43, 7],
            "effort": [79.5, 124.75, 62] * 3,
            "vulnerable": [687, 529, 842, 85, 83, 151, 36, 19, 37],
        }
    )
    fits = {fit.group["species"]: fit for fit in estimate("catchability", table).fits}
    hours = {species: fit["effort_to_catch_all"].value for species, fit in fits.items()}
    assert hours == pytest.approx({"brook": 259.1, "cutthroat": 91.9, "bull": 109.1}, abs=0.05)
    assert (fits["brook"]["q"].lower, fits["brook"]["q"].upper) == pytest.approx(
        (0.003578, 0.004164), abs=5e-7
    )
    assert not fits["brook"].warnings
    assert "differs between seasons" in fits["bull"].warnings[0]
