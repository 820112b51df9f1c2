import pandas as pd
import pytest

from engine.errors import InputError
from engine.estimators import Sample, estimate
from engine.estimators.sheets import Sheet
from engine.estimators.tagging.options import AreaOptions
from engine.estimators.tagging.reading import read_histories
from tests.support.tagged_fish import detections_of, sheet

RECEIVERS = "receiver,area; r1,N; r2,S"
STEADY = "z,2020-01-09,r1; z,2020-02-09,r2; z,2020-03-09,r1"


def made(detections, options=None, **tables):
    """Each fish's history as text, and every warning."""
    tables = {name: sheet(text) for name, text in {"receivers": RECEIVERS, **tables}.items()}
    sample = Sample(detections_of(detections), "detections", tables=tables)
    _, (_, table) = read_histories(sample, AreaOptions.read(options or {}), 2)
    histories = {tag: "".join(states) + "!" * (removed == "yes") for tag, _, removed, *states in table.rows}
    return histories, " ".join([*sample.warnings, *map(str, sample.set_aside)])


@pytest.mark.parametrize(("rule", "history"), [("most-days", "SS0"), ("last", "NS0"), ("first", "NN0")])
def test_the_rule_for_a_fish_seen_in_two_areas(rule, history):
    january = (
        "a,2020-01-02 01:00,r1; a,2020-01-05,r2; a,2020-01-06,r2; a,2020-01-07,r2; a,2020-01-20 01:00,r1"
    )
    january += "; a,2020-01-20 02:00,r1; a,2020-01-20 03:00,r1"  # More detections, on fewer days.
    tie = "a,2020-02-02,r1; a,2020-02-03,r2"
    assert made(f"{january}; {tie}; {STEADY}", {"two_areas": rule})[0]["a"] == history


def test_seasons_of_unequal_length_run_over_new_year():
    times = ["2020-04-15 00:00", "2020-10-31 23:59", "2021-04-14 23:59", "2021-04-15 00:00"]
    rows = detections_of("; ".join(f"a,{time},{where}" for time, where in zip(times, "NNSN", strict=True)))
    options = AreaOptions.read({"seasons": "wintering: Nov 1, migrating 04-15"})
    histories, _ = read_histories(Sample(rows, "detections"), options, 2)
    assert histories.occasions == ("migrating 2020", "wintering 2020", "migrating 2021")
    assert histories.seen.tolist() == [[1, 2, 1]]
    assert histories.interval_years == pytest.approx([0.5, 0.5], abs=0.002)


def test_a_receiver_that_was_moved_is_placed_by_date_and_station():
    receivers = "Station,Unit,Out,In; Dam,r1,31/01/2020,01/01/2020; Mouth,r1,,01/02/2020"
    found, _ = made(
        "a,2020-01-31 18:00,r1; a,2020-02-01 06:00,r1",
        {"areas": "N: S1..S9, S: S10..S12"},
        receivers=receivers,
        stations="Name,Section; Dam,S2; Mouth,S10",
    )
    assert found == {"a": "NS"}


def test_an_unknown_receiver_is_named_and_dropped_only_on_request():
    with pytest.raises(InputError, match="receiver r9 is not in the receiver table"):
        made(f"a,2020-01-02,r9; {STEADY}")
    found, warnings = made(f"a,2020-01-02,r9; {STEADY}", {"unknown_receivers": "drop"})
    assert found == {"z": "NSN"} and "1 row was set aside: receiver r9" in warnings


def test_an_area_with_no_detections_is_named_and_left_out():
    assert "Area W has no detections" in made(STEADY, receivers=f"{RECEIVERS}; r3,W")[1]


def test_the_tagging_list_adds_fish_never_seen_and_ends_histories_at_expiry():
    tagging = (
        "Fish,Date,Area,TagExpiry,Species; z,2019-12-20,S,,bull; gone,2020-01-05,N,,bull; "
        "old,2018-05-05,N,,bull;flat,2020-01-05,N,2020-03-20,bull; later,2021-01-01,N,,bull; "
        "other,2020-01-05,N,,rainbow"
    )
    found, warnings = made(f"flat,2020-03-02,r2; old,2020-02-02,r2; {STEADY}", tagging=tagging)
    assert found == {"z": "SNSN", "gone": "0N00", "flat": "0N0.", "old": "00S0"}
    assert "1 fish of other species" in warnings


def test_a_detection_before_tagging_is_named_and_set_aside():
    tagging = "tag,date,area; z,2020-02-01,S"
    found, warnings = made(f"stray,2020-02-02,r1; {STEADY}", tagging=tagging)
    assert found == {"z": "SN"}
    assert "tag z was detected before the fish was tagged" in warnings
    assert "tag stray is not in the tagging list" in warnings


def test_a_harvested_fish_is_removed_and_a_released_one_is_not():
    removals = "tag,date,released; a,2020-01-20,no; z,2020-01-20,yes"
    found, warnings = made(f"a,2020-01-02,r1; a,2020-03-02,r1; {STEADY}", removals=removals)
    assert found == {"a": "N00!", "z": "NSN"} and "after the fish was removed" in warnings


def test_a_month_without_any_detection_is_not_taken_for_missed_fish():
    rows = detections_of("; ".join(f"{tag},2020-0{month}-02,r1" for tag in "abc" for month in (1, 2, 4, 5)))
    result = estimate("cjs", rows, "detections")
    assert result.fits[0]["p"].value == 1 and "No tag was detected in 2020-03" in result.warnings[1]


def test_fish_under_the_cutoff_join_the_outgroup():
    tagging = "tag,date,area,stock,assignment %; z,2020-01-01,N,goat,90; y,2020-01-01,N,milk,80"
    sample = Sample(
        detections_of(STEADY), "detections", tables={"receivers": sheet(RECEIVERS), "tagging": sheet(tagging)}
    )
    histories, _ = read_histories(sample, AreaOptions(), 2)
    stocks = [histories.assigned_at(cutoff).stocks for cutoff in (0.75, 0.85, 0.95)]
    assert stocks == [("goat", "milk"), ("goat", "outgroup"), ("outgroup",)]


@pytest.mark.parametrize(
    ("options", "tables", "message"),
    [
        ({}, {"receivers": "receiver,area; r1,N; r1,S; r2,S"}, "Receiver r1 is listed in two places"),
        ({}, {"receivers": "receiver,area; x,N"}, "No column of the receiver table holds any receiver"),
        (
            {},
            {"receivers": "id,area,in; r1,N,2020-02-01; r2,S,2020-01-01"},
            "r1 was not deployed at that time",
        ),
        ({}, {"tagging": "tag,date; z,02/01/2020"}, "may give the day or the month first"),
        ({}, {"tagging": "tag,area; z,N"}, "no column of dates for the tagging date"),
        ({}, {"tagging": "tag,date; z,2020-01-01; z,2020-01-03"}, "Tag z is in the tagging list twice"),
        ({"areas": "North: N"}, {}, "S is in no area"),
        ({"seasons": "summer: 31 June"}, {}, "is not a season"),
        ({"occasions": "years"}, {}, "at least 2 occasions"),
    ],
)
def test_tables_that_cannot_be_read_one_way_are_refused(options, tables, message):
    with pytest.raises(InputError, match=message):
        made(STEADY, options, **tables)


def test_too_many_areas_are_refused_at_once():
    rows = detections_of("; ".join(f"a{i},2020-0{month}-01,r{i}" for i in range(30) for month in (1, 2)))
    with pytest.raises(InputError, match=r"30 areas .* Gather the receivers"):
        estimate("movement", rows)


def test_names_are_read_alike_however_a_spreadsheet_or_a_typist_wrote_them():
    tagging = sheet("tag,date,area,stock; a,2020-01-01,7.0,goat; b,2020-01-01,7,GOAT.; c,2020-01-01,7,goat")
    sample = Sample(detections_of("a,2020-02-01,7"), "detections", tables={"tagging": tagging})
    histories, _ = read_histories(sample, AreaOptions(), 2)
    assert (histories.stocks, histories.seen.tolist()) == (("goat",), [[1, 1], [1, 0], [1, 0]])


def test_a_point_among_decimal_commas_is_not_read_as_a_decimal():
    table = Sheet("table", pd.DataFrame({"clear": ["1.038", "7.5"], "unclear": ["1.038", "709,1"]}))
    assert table.numbers(table.cells["clear"]).tolist() == [1.038, 7.5]
    with pytest.raises(InputError, match="thousands separator"):
        table.numbers(table.cells["unclear"])


def test_one_area_has_no_movement():
    with pytest.raises(InputError, match=r"seen in one area \(r1\)"):
        estimate("movement", detections_of("a,2020-01-01,r1; a,2020-02-01,r1"))
