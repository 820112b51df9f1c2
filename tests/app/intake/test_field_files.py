"""Real agency files against the values in their index. Skipped where the files are absent."""

import json

import numpy as np
import pytest

from tests.support.intake import reading


@pytest.fixture(scope="module")
def untidy(field_files):
    """A file's tidy table, which must raise no question, and the values expected of it."""
    index = {entry["file"]: entry for entry in json.loads((field_files / "index.json").read_text("utf-8"))}

    def table_and_expected(name, kind, **choices):
        result = reading((field_files / "untidy" / name).read_bytes(), name, **choices)
        assert result.kind == kind
        return result.checked(), index[f"untidy/{name}"]["expected"]

    return table_and_expected


def close(value):
    return pytest.approx(value, abs=1e-4)


def by_pass(fish):
    return {str(number): count for number, count in fish.groupby("pass")["count"].sum().items()}


def test_quirk_creek(untidy):
    fish, expected = untidy("ab_quirk_creek_fwmis.csv", "fish")
    names = {
        "BKTR": "Brook trout",
        "BLTR": "Bull trout",
        "CTTR": "Cutthroat trout",
        "BLBK": "Bull trout x brook trout",
        "": "",
    }
    assert len(fish) == expected["rows"]
    assert fish.groupby(fish["species"].fillna(""))["count"].sum().to_dict() == {
        names[code]: n for code, n in expected["fish_by_species"].items()
    }
    visit = fish[(fish["site"] == "3381605") & (fish["date"] == "2010-08-25")]
    for code, passes in expected["catch_per_pass_25Aug10_location_3381605"].items():
        assert by_pass(visit[visit["species"] == names[code]]) == passes
    assert fish.loc[fish["species"] == "Bull trout", "length_mm"].mean() == close(
        expected["bull_trout_mean_FL_mm_by_row"]
    )
    assert fish.loc[fish["year"] == 1987, "pass"].isna().all()


def test_kakwa(untidy):
    counts, expected = untidy("ab_kakwa_backpack.csv", "counts")
    bull = counts[counts["species"] == "Bull trout"]
    assert bull["count"].sum() == expected["BLTR_total_using_each_block_header"]
    assert bull["year"].notna().sum() == expected["site_rows"]


def test_ghost_and_quirk(untidy):
    counts, expected = untidy("ab_ghost_quirk_cpue.xlsx", "counts", sheet="Quirk")
    bull = counts[counts["species"] == "Bull trout"].set_index(["year", "site"])
    assert (len(bull), [counts["year"].min(), counts["year"].max()]) == (
        expected["quirk_rows"],
        expected["years"],
    )
    assert bull.loc[(2005, "LW"), "count"] == close(expected["BLTR_2005_LW"])
    assert set(counts["Watershed"]) == {"Quirk"}


def test_montana_tributaries(untidy):
    fish, expected = untidy("mt_trib_fish_2024.csv", "fish")
    brown = fish[fish["species"] == "Brown trout"]
    assert (len(fish), len(brown)) == (expected["rows"], expected["BRN_rows"])
    assert brown["length_mm"].mean() == close(expected["BRN_mean_length_mm"])
    cherry = by_pass(brown[(brown["site"] == "Cherry") & (brown["date"] == "2024-08-27")])
    assert {f"Pass {n}": count for n, count in cherry.items()} == expected["cherry_BRN_by_date_and_method"][
        "8/27/24"
    ]


def test_montana_redds(untidy):
    counts, expected = untidy("usfws_mt_bulltrout_redds.xlsx", "counts")
    assert (counts["flag"].isna().sum(), counts["flag"].notna().sum()) == (
        expected["plain_counts"],
        expected["flagged_counts"],
    )
    akokala = counts[counts["site"] == "Akokala Creek"].fillna({"flag": ""})
    assert {str(row["year"]): f"{row['count']:g}{row['flag']}" for _, row in akokala.iterrows()} == expected[
        "akokala"
    ]


def test_koocanusa(untidy):
    fish, expected = untidy("koocanusa_bulltrout_gillnet.csv", "fish")
    weighed = np.log10(fish[["length_mm", "weight_g"]].dropna())
    assert (len(fish), len(weighed)) == (expected["rows"], expected["lw_n"])
    assert fish["length_mm"].mean() == close(expected["mean_length_mm"])
    assert np.polyfit(weighed["length_mm"], weighed["weight_g"], 1) == close(
        [expected["lw_b"], expected["lw_log10_a"]]
    )


def test_chilko(untidy):
    fish, expected = untidy("chilko_bulltrout_tagging_2014.csv", "fish")
    assert (len(fish), fish["length_mm"].mean(), fish["weight_g"][0]) == (
        expected["rows"],
        close(expected["mean_FL_mm"]),
        1700,
    )


def test_kootenay(untidy):
    fish, expected = untidy("kootenay_fish.csv", "fish")
    ripe = np.log(fish[["length_mm", "eggs"]].dropna())
    assert (len(fish), len(ripe), fish["weight_g"].max()) == (
        expected["rows"],
        expected["fecundity_n"],
        12_700,
    )
    assert fish["length_mm"].mean() == close(expected["mean_length_mm"])
    assert np.polyfit(ripe["length_mm"], ripe["eggs"], 1) == close(
        [expected["fecundity_power_b"], expected["fecundity_ln_a"]]
    )


def test_british_columbia_creel(untidy):
    creel, expected = untidy("bc_creel_interviews_semicolon.csv", "creel")
    hours = creel.groupby("interview")["hours"].first()
    assert (len(hours), hours.sum(), creel["caught"].sum()) == (
        expected["rows"],
        expected["rod_hours"],
        expected["caught"],
    )
    assert creel.loc[creel["species"] == "Bull trout", "caught"].sum() == expected["BT_catch"]


def test_wisconsin_creel(untidy):
    creel, expected = untidy("widnr_ice_creel_interviews.xlsx", "creel")
    assert creel["caught"].sum() == expected["fish_in_species_rows"]
    assert (creel["interview"].nunique(), creel["hours"][0]) == (64, 3.75)


def test_moon_lake(untidy):
    counts, expected = untidy("udwr_moonlake_creel_count.xlsx", "angler_counts")
    assert (len(counts), counts["count"].mean()) == (expected["rows"], close(expected["mean_count"]))


def test_columbia(untidy, field_files):
    name = "columbia_summer_passes_wide.csv"
    assert [asked.key for asked in reading((field_files / "untidy" / name).read_bytes()).questions] == [
        "kind"
    ]
    passes, expected = untidy(name, "passes", wanted=["passes"])
    marks, _ = untidy(name, "marks", wanted=["marks"])
    assert len(marks) == expected["by_method"]["Mark Recapture"]
    assert (
        passes.loc[passes["Method"] == "Depletion", "file_row"].nunique()
        == expected["by_method"]["Depletion"]
    )
    assert "Mark Recapture" not in set(passes["Method"])
    mad = passes[
        (passes["site"] == "WAW05541-006677") & (passes["year"] == 2013) & (passes["species"] == "Steelhead")
    ]
    assert mad["catch"].tolist() == expected["mad_river_WAW05541_006677_2013_steelhead"]


def test_tumwater(untidy):
    seen, expected = untidy("ptagis_tumwater_chinook_2018.csv", "detections")
    assert (len(seen), seen["tag"].nunique(), seen["location"].nunique()) == (
        expected["rows"],
        expected["tags"],
        expected["sites"],
    )
    assert seen["Event Type Name"].value_counts().to_dict() == expected["by_event"]
    assert str(seen["time"][2]) == "2018-06-23 22:03:13"


def test_pit_reader(untidy):
    seen, expected = untidy("pit_reader_raw.txt", "detections")
    assert (len(seen), seen["tag"].nunique()) == (expected["detections"], expected["tags"])
    assert seen["DEC Tag ID"][0] == "985.121030333183"


def test_oir(untidy):
    passes, expected = untidy("fr_oir_two_pass_removals.txt", "passes")
    assert passes.groupby("pass")["catch"].sum().tolist() == [expected["C1_total"], expected["C2_total"]]
    assert (passes["pass"] == 2).sum() == expected["rows"] - expected["C2_missing"]
    assert passes["catch"].tail(2).tolist() == expected["PTE05_last_year"]


def test_scotland(untidy):
    passes, expected = untidy("scotland_ef_per_pass.csv", "passes")
    assert (len(passes), passes["site"].nunique()) == (expected["rows"], expected["sites"])
    parr = passes[
        (passes["site"] == "Site1") & (passes["date"] == "2011-08-04") & (passes["lifestage"] == "Parr")
    ]
    assert parr["catch"].tolist() == expected["site1_2011_parr"]


def test_henrys_lake(untidy):
    fish, expected = untidy("idfg_henrys_lake_yct.xlsx", "fish")
    lengths = fish["length_mm"]
    assert (len(fish), lengths.median(), (lengths > 1000).sum()) == (
        expected["fish"],
        expected["median_TL_mm"],
        expected["over_1000_mm"],
    )
    assert lengths.mean() == close(expected["mean_TL_mm"])


def test_french_reaches(untidy):
    reaches, expected = untidy("fr_dypop_reaches.xlsx", "reaches")
    assert (len(reaches), reaches["elevation_m"].mean()) == (expected["reaches"], expected["mean_altitude_m"])


def test_whittlesey(untidy):
    fish, expected = untidy("whittlesey_2011.xlsx", "fish")
    assert len(fish) == expected["rows"]
    for species, marks in expected["by_species"].items():
        first, second = (fish[(fish["species"] == species) & (fish["pass"] == run)] for run in (1, 2))
        assert {
            "marked": first["marked"].sum(),
            "caught": len(second),
            "recaptured": second["recaptured"].sum(),
        } == marks


def test_mack_creek(untidy):
    fish, expected = untidy("mack_creek_2015_2019.csv", "fish")
    trout = fish[fish["species"] == "Cutthroat trout"]
    assert (len(fish), len(trout)) == (expected["rows"], expected["cutthroat"])
    assert trout["length_mm"].mean() == pytest.approx(expected["cutthroat_mean_length_mm"], abs=0.005)
    assert (
        by_pass(trout[(trout["year"] == 2019) & (trout["site"] == "MACKCC-L")])
        == expected["cutthroat_2019_MACKCC_L_by_pass"]
    )


def test_alaskan_lakes(untidy):
    lakes, expected = untidy("adfg_lake_morphometry.csv", "reaches")
    assert len(lakes) == expected["rows"] - 298  # The index counts the empty rows at the end.
    assert lakes.filter(like="stocked_").any(axis=1).sum() == expected["with_stocking_history"]
    assert lakes["elevation_m"].notna().sum() == expected["with_elevation"]
    assert lakes.set_index("site").loc["16.8 Mile Lake", "Volume_m3"] == expected["volume_m3_16_8_Mile_Lake"]


ANSWER_FILES = {
    "fish": (
        "BlackDrum2001 BrookTroutTH BullTroutRML1 BullTroutRML2 LakeTroutEggs SnapperHG2 "
        "kootenay_telemetry_capture"
    ),
    "passes": "DarterMahon SMBassLS removal_textbook_cases",
    "marks": "petersen_textbook_cases",
    "creel": "creel_access_textbook",
    "stock_recruit": "LakeTroutGIS PSalmonAK",
    "histories": "dipper geese",
    "detections": "kootenay_telemetry_detection kootenay_telemetry_recapture",
}


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind, names in ANSWER_FILES.items() for name in names.split()]
)
def test_files_with_published_answers_are_read_without_a_question(field_files, kind, name):
    result = reading((field_files / "answers" / f"{name}.csv").read_bytes())
    assert (result.kind, result.questions) == (kind, [])


def test_the_dippers_are_the_same_in_both_formats(field_files):
    def histories(name):
        table = reading((field_files / "answers" / name).read_bytes(), name).checked()
        return sorted(table.groupby("tag")["state"].agg("".join))

    assert histories("dipper.inp") == histories("dipper.csv")
