import pytest

from tests.support.intake import question, reading, rows, said


@pytest.mark.parametrize(
    "header",
    [
        "pass1,pass2,pass3",
        "C1[],C2[],C3[]",
        "1st run,2nd run,3rd run",
        "Passage 1,Passage 2,Passage 3",
        "first pass,second pass,third pass",
        "1,2,3",
        "first,second,third",
    ],
)
def test_a_column_for_each_pass(header):
    assert rows(f"site,{header}\nA,30,12,0\nB,9,4,\n", "site", "pass", "catch") == [
        ("A", 1, 30), ("A", 2, 12), ("A", 3, 0), ("B", 1, 9), ("B", 2, 4),
    ]  # fmt: skip


def test_a_missing_middle_pass_is_not_closed_up():
    result = reading("case,pass1,pass2,pass3\nx,30,,4\ny,5,2,1\n")
    assert rows(result, "site", "pass")[:2] == [("x", 1), ("x", 3)]
    assert "missing between" in said(result)


def test_effort_and_life_stage_beside_each_pass():
    assert rows("site,catch1,effort1,catch2,effort2\nA,30,900,12,850\n", "catch", "effort") == [
        (30, 900),
        (12, 850),
    ]
    assert rows("site,fry run 1,fry run 2,parr run 1,parr run 2\nA,30,12,5,1\n", "stage", "pass", "catch")[
        2
    ] == ("parr", 1, 5)


def test_catch_and_effort_without_passes_count_in_order():
    assert rows("catch,effort\n180,1\n115,1\n", "pass") == [1, 2]
    assert rows("day,catch,effort\n1,131,7\n3,69,7\n", "pass") == [1, 3]


def test_a_count_of_passes_is_not_a_catch_and_strata_are_named():
    result = reading(
        "site,passcount,pass,stage,count\nA,2,1,fry,30\nA,2,1,parr,9\nA,2,2,fry,11\nA,2,2,parr,2\n"
    )
    assert rows(result, "catch") == [30, 9, 11, 2]
    assert 'differ in "stage"' in said(result)


def test_columns_that_are_passes_or_marks_by_method_are_asked_about():
    content = "site,Method,Pass1.M,Pass2.C,Pass3.R\nA,Depletion,20,8,0\nB,Mark Recapture,90,87,29\n"
    assert list(question(content).options) == ["passes", "marks"]
    assert (
        rows(content, "catch", kind="passes")
        == rows(content, "catch", wanted=("passes", "fish"))
        == [20, 8, 0]
    )
    assert rows(content, "site", "marked", "caught", "recaptured", kind="marks") == [("B", 90, 87, 29)]


@pytest.mark.parametrize("header", ["M,C,R", "M,n,m", "Marked,Examined,Recaps"])
def test_marks_in_the_letters_of_the_textbooks(header):
    assert rows(f"{header}\n109,177,57\n", "marked", "caught", "recaptured") == [(109, 177, 57)]


def test_a_column_for_each_year_tells_zero_from_not_counted_and_keeps_flags():
    result = reading("Stream,Years counted,2018,2019,2020,2021\nA,3,0,-,45g,7\nB,1,, -,3,\n")
    assert rows(result, "site", "year", "count", "flag") == [
        ("A", 2018, 0, None), ("A", 2020, 45, "g"), ("A", 2021, 7, None), ("B", 2020, 3, None),
    ]  # fmt: skip


def test_two_streams_of_one_name_stay_apart():
    content = "Basin,Stream,2019,2020\nN,Bear,1,20\nS,Bear,30,4\nS,Elk,5,6\nS,Fox,7,8\n"
    assert rows(content, "site")[::2] == ["Bear (N)", "Bear (S)", "Elk", "Fox"]


def test_a_column_for_each_species_includes_unknown_codes_but_not_the_total():
    assert rows("site,year,BLTR,QQZZ,BKTR,Total\nA,2020,3,1,,4\n", "species", "count") == [
        ("Bull trout", 3),
        ("QQZZ", 1),
        ("Brook trout", 0),
    ]


def test_sites_numbered_within_streams_stay_apart():
    content = "river,site,length_mm\nDee,1,90\nDon,1,91\nDon,2,92\n"
    assert rows(content, "site") == ["1 (Dee)", "1 (Don)", "2"]
    assert rows(content, "site", columns={"site": "site"}) == ["1", "1", "2"]


def test_a_column_for_each_site():
    content = "Year,Bear Creek,Fox River,Total\n2001,12,3,15\n2002,14,,14\n"
    assert rows(content, "site", "year", "count") == [
        ("Bear Creek", 2001, 12),
        ("Fox River", 2001, 3),
        ("Bear Creek", 2002, 14),
    ]


def test_passes_down_the_side_and_sites_across():
    assert rows(",Site 1,Site 2\nPass 1,30,22\nPass 2,12,8\n", "site", "pass", "catch")[1:3] == [
        ("Site 2", 1, 22),
        ("Site 1", 2, 12),
    ]


def test_passes_and_marks_are_counted_from_single_fish_when_asked_for():
    fish = "site,pass,species,length_mm,recap\nA,1,BKTR,90,N\nA,1,BKTR,91,N\nA,1,BLTR,92,N\nA,2,BKTR,93,Y\n"
    assert rows(fish, "species", "pass", "catch", kind="passes") == [
        ("Brook trout", 1, 2), ("Brook trout", 2, 1), ("Bull trout", 1, 1), ("Bull trout", 2, 0),
    ]  # fmt: skip
    assert rows(fish, "marked", "caught", "recaptured", kind="marks") == [(2, 1, 1), (1, 0, 0)]


def test_separate_mark_recapture_studies_are_not_numbered_as_occasions():
    content = "site,date,marked,caught,recaptured\nA,2020-07-15,181,150,44\nA,2020-10-01,90,87,29\n"
    assert rows(content, "occasion") == [None, None]


def test_a_sum_of_passes_is_no_pass():
    assert rows("Site,Pass 1,Pass 2,Pass 1+2\nA,30,10,40\n", "catch") == [30, 10]
