import pytest

from engine.errors import InputError
from tests.support.intake import question, reading, rows, workbook


def test_detections_join_date_and_time_and_doubt_a_reset_clock():
    result = reading(
        "Scan Date,Scan Time,Download Date,Reader ID,HEX Tag "
        "ID\n09/16/2021,07:46:24.000,02/02/2023,01,3D9.1C2DF852FF\n01/01/2017,00:01:54.000,02/02/2023,01,3DD.003DA210E5\n"
    )
    assert rows(result, "time", "location")[0] == ("2021-09-16 07:46:24", "01")
    assert result.doubts[0].rows == [3]


@pytest.mark.parametrize(
    "content",
    [
        "y1,y2,y3,sex\n1,0,1,M\n0,1,0,F\n",
        "ch,sex\n101,M\n010,F\n",
        "ch,sex\n101,M\n10,F\n",
        "tag,occasion,state,sex\nT7,1,1,M\nT7,3,1,M\nb,2,1,F\n",
    ],
)
def test_histories_in_each_layout(content):
    assert rows(content, "occasion", "state", "sex") == [
        (1, "1", "M"),
        (2, "0", "M"),
        (3, "1", "M"),
        (1, "0", "F"),
        (2, "1", "F"),
        (3, "0", "F"),
    ]


def test_detections_that_repeat_the_length_are_not_many_fish():
    seen = "".join(f"T1,2012-04-29 01:4{minute}:00,113213,565\n" for minute in range(4))
    assert reading(f"animal_id,detection_timestamp_utc,receiver_sn,length_mm\n{seen}").kind == "detections"


def words(content):
    return ["".join(fish.state) for _, fish in reading(content).checked().groupby("tag", sort=False)]


@pytest.mark.parametrize(
    "histories",
    [
        ("100000", "110101", "000011"),
        ("1e+05", "110101", "11"),
        ("1.00000E+05", "1.10101E+05", "1.10000E+01"),
        ("100000.0", "110101.0", "11.0"),
        ('"100,000"', '"110,101"', "11"),
        ("1 0 0 0 0 0", "1 1 0 1 0 1", "0 0 0 0 1 1"),
    ],
)
def test_histories_that_became_numbers_get_their_occasions_back(histories):
    assert words("ch,sex\n" + "".join(f"{one},M\n" for one in histories)) == ["100000", "110101", "000011"]


@pytest.mark.parametrize(
    "content",
    ["ch,sex\n1.10101E+12,M\n101011,F\n", workbook(Fish=[["ch", "sex"], [11010101010101011, "M"]])],
    ids=["csv", "xlsx"],
)
def test_histories_that_lost_digits_are_refused(content):
    with pytest.raises(InputError, match="rounded numbers"):
        reading(content)


@pytest.mark.parametrize(
    ("seen", "unseen"), [("1e+00", "0e+00"), ("1.00", "0.00"), ("TRUE", "FALSE"), ("Y", "N")]
)
def test_a_fish_that_was_not_seen_is_never_in_a_state(seen, unseen):
    wide = f"tag,occ1,occ2,occ3\nT7,{seen},{unseen},{seen}\n"
    long = f"tag,occasion,state\nT7,1,{seen}\nT7,2,{unseen}\nT7,3,{seen}\n"
    assert rows(wide, "state", kind="histories") == rows(long, "state") == ["1", "0", "1"]


def test_frequencies_of_histories_are_not_overlooked():
    assert rows("ch,freq\n110,2\n011,3\n101,1\n", "count")[::3] == [2, 3, 1]
    assert question("ch,Animals\n110,20\n011,3\n101,11\n").key == "map.count"


def test_am_and_pm_in_a_column_of_their_own():
    content = "Tag,Date,Time,Half,Site\nT1,2020-03-01,3:15,PM,A\nT2,2020-03-01,12:15,AM,A\n"
    assert rows(content, "time") == ["2020-03-01 15:15:00", "2020-03-01 00:15:00"]
