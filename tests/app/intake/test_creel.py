import pytest

from tests.support.intake import question, rows


def test_creel_totals_do_not_double_the_catch_and_hours_come_from_the_clock():
    content = """
        INTERVIEW,PERSONS,STARTHH,STARTMM,STOPHH,STOPMM,SPP,Num
        1,2,11,30,15,15,All Fish,3
        1,2,11,30,15,15,splake,1
        1,2,11,30,15,15,walleye,2
        2,1,22,0,1,0,All Fish,0
        3,1,8,0,9,0,All Fish,4
    """
    assert rows(content, "interview", "species", "hours", "angler_hours", "caught") == [
        ("1", "Splake", 3.75, 7.5, 1), ("1", "Walleye", 3.75, 7.5, 2),
        ("2", None, 3, 3, 0), ("3", "All species", 1, 1, 4),
    ]  # fmt: skip


def test_creel_with_catch_and_release_for_each_species():
    content = "Anglers,RodHours,KOCatch,BTCatch,KORelease,BTRelease\n2,8,3,1,1,1\n1,2,0,0,0,0\n"
    assert rows(content.upper(), "species", "kept") == rows(content, "species", "kept")
    assert rows(content, "species", "angler_hours", "caught", "kept") == [
        ("Kokanee", 8, 3, 2),
        ("Bull trout", 8, 1, 0),
        (None, 2, 0, 0),
    ]


def test_creel_catch_from_kept_and_released_and_interviews_numbered_by_day():
    content = (
        "date,interview,anglers,time fished,kept,released\n2024-07-01,1,2,2:30,1,4\n2024-07-02,1,1,1:00,0,0\n"
    )
    assert rows(content, "interview", "hours", "caught") == [("2024-07-01 1", 2.5, 5), ("2024-07-02 1", 1, 0)]
    assert rows(content, "angler_hours", answers={"hours": "party"}) == [2.5, 1]


def test_angler_counts_by_place_are_added_unless_there_is_a_total():
    assert rows("date,shift,shore,boat\n2024-07-01,AM,2,3\n", "period", "count") == [("AM", 5)]
    assert rows("date,shore,boat,totcnt\n2024-07-01,2,3,6\n", "count") == [6]


def test_creel_with_a_row_for_each_fish():
    content = """
        Start Time,End Time,Species,Length (in),Kept/Released
        8:00 AM,1:30 PM,RBT,12,K
        8:00 AM,1:30 PM,RBT,14,R
        9:00 AM,10:30 AM,,,
    """
    assert rows(content, "interview", "hours", "caught", "kept") == [
        ("row 2", 5.5, 1, 1),
        ("row 2", 5.5, 1, 0),
        ("row 4", 1.5, 0, 0),
    ]


def trips(header, *hours):
    return f"Interview,{header},Caught\n" + "".join(f"{n},{time},1\n" for n, time in enumerate(hours))


def test_hours_written_with_minutes_after_the_point_are_asked_about():
    content = trips("Hours", "2.30", "1.45", "0.15", "3")
    assert question(content).key == "hours-form"
    assert rows(content, "hours", answers={"hours-form": "minutes"}) == [2.5, 1.75, 0.25, 3]
    assert rows(trips("Hours", "2.3", "1.45", "0.15", "3.75"), "hours") == [2.3, 1.45, 0.15, 3.75]


def test_hours_and_minutes_in_two_columns_are_one_time():
    assert rows(trips("Hours,Minutes", "2,30", "0,45"), "hours") == [2.5, 0.75]
    assert rows(trips("Hours,Minutes", "2,120", "1,60"), "hours") == [2, 1]


def test_a_clock_of_twelve_hours_runs_past_noon():
    assert rows(trips("Start,Stop", "10:00,1:30", "9:00,11:00"), "hours") == [3.5, 2]
    assert rows(trips("Start,Stop", "22:00,1:30"), "hours") == [3.5]


@pytest.mark.parametrize(("header", "time"), [("Time fished", 90), ("Anglers,Effort (days)", "1,2")])
def test_time_that_is_not_in_hours_is_asked_about(header, time):
    assert question(trips(header, time, time)).key == "unit.hours"


def test_one_species_kept_and_released():
    content = "Form no.,Hours,Trip done?,WCT kept,WCT released\n17,2,Yes,1,3\n"
    assert rows(content, "interview", "complete", "species", "caught", "kept") == [
        ("17", 1, "Westslope cutthroat trout", 4, 1)
    ]


def test_times_that_a_spreadsheet_left_as_fractions_of_a_day():
    content = trips("Hours", 0.125, 0.0625, 0.25)
    assert question(content).key == "hours-form"
    assert rows(content, "hours", answers={"hours-form": "days"}) == [3, 1.5, 6]
