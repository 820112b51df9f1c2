import pytest

from tests.support.intake import question, reading, rows, said


def test_of_several_lengths_the_fullest_is_used_and_the_others_are_not_mixed_in():
    result = reading("FL (mm),TL (mm)\n,105\n,115\n120,\n,135\n")
    assert rows(result, "length_mm") == [105, 115, None, 135]
    assert result.doubts[0].rows == [4]


def test_rows_that_stand_for_many_fish_or_none():
    content = "site,species,number,length_mm\nA,BKTR,3,90\nA,BKTR,,120\nA,BKTR,25,\nB,No fish,,\n"
    assert rows(content, "species", "count") == [
        ("Brook trout", 3),
        ("Brook trout", 1),
        ("Brook trout", 25),
        (None, 0),
    ]


@pytest.mark.parametrize("numbers", [(1, 2, 3, 4), (3, 7, 12, 20), (1, 2, 1, 2), (4, 4, 4, 4)])
def test_numbers_that_do_not_count_the_fish_of_a_row(numbers):
    content = "site,number,length_mm\n" + "".join(f"A,{n},{100 + 7 * i}\n" for i, n in enumerate(numbers))
    assert rows(content, "count") == [1, 1, 1, 1]
    assert "--map count=number" in said(reading(content))
    assert rows(content, "count", columns={"count": "number"}) == list(numbers)


def test_tables_of_fish_at_age_and_at_length():
    assert rows("age,catch\n0,39\n1,9.5\n", "age", "count") == [(0, 39), (1, 9.5)]
    classes = "length class (mm),BKTR,BLTR\n100-110,4,\n110-120,2,1\n"
    assert rows(classes, "length_mm", "species", "count") == [
        (105, "Brook trout", 4), (115, "Brook trout", 2), (115, "Bull trout", 1),
    ]  # fmt: skip


def test_ages_by_two_readers_are_not_a_wide_table():
    assert rows("length_mm,age1,age2\n210,2,2\n130,1,1\n330,4,5\n", "count", "age") == [
        (1, 2),
        (1, 1),
        (1, 4),
    ]


def test_reach_numbers_and_mark_runs_in_a_column_of_passes_are_not_passes():
    content = (
        "site,pass,length_mm,comments\nA,1,90,\nB,2.9,91,\nB,3.0,92,\nC,1,93,Mark-recapture "
        "estimate\nC,2,94,\n"
    )
    assert rows(content, "pass") == [1, None, None, None, None]
    assert rows(content, "pass", answers={"mark-runs": "passes"})[3:] == [1, 2]


def test_mark_and_recapture_runs_of_single_fish():
    content = "run,length_mm,clipped,recap\nmark,90,TRUE,FALSE\nmark,40,FALSE,FALSE\nrecap,91,FALSE,TRUE\n"
    assert rows(content, "pass", "marked", "recaptured") == [(1, 1, 0), (1, 0, 0), (2, 0, 1)]


@pytest.mark.parametrize(
    "content",
    [
        "site,SURVEY_LENGTH,run1,run2\nA,100,5,2\nB,80,9,1\n",
        "site,Length,run1,run2\nA,100,5,2\nB,80,9,1\n",
        "site,length,pass,catch\nA,100,1,5\nA,100,2,2\nB,80,1,9\nB,80,2,1\n",
    ],
)
def test_the_length_of_a_reach_is_not_the_length_of_a_fish(content):
    assert rows(content, "reach_m", "catch") == [(100, 5), (100, 2), (80, 9), (80, 1)]


@pytest.mark.parametrize(
    "content",
    [
        "Age,X7,Weight (g)\n2,80,100\n3,41,200\n4,19,300\n",
        "Length (mm),Tag,X7\n100,A1,\n117,A2,\n,,14\n100,A3,\n",
        "Length (mm),Weight (g),X7\n100,10,1\n,,14\n110,13,1\n100,10,1\n",
        "Site,Species,X7,Weight (g)\nA,BKTR,12,100\nA,BLTR,3,13\nB,BKTR,40,300\n",
    ],
)
def test_an_unknown_column_that_may_count_fish_is_asked_about_beside_weights_and_tags(content):
    assert list(question(content.replace("X7", "Netted")).options) == ["Netted", ""]


def test_an_unknown_measurement_of_single_fish_raises_no_question():
    assert rows("Length (mm),Tag,Vial\n100,A1,7\n117,A2,\n100,A3,31\n", "count") == [1, 1, 1]


@pytest.mark.parametrize("weight", [10, 100])
def test_a_row_of_several_fish_gets_the_weight_of_one(weight):
    content = f"Species,Length (mm),Count,Weight (g)\nBKTR,100,10,{weight}\nBKTR,120,1,17\n"
    assert rows(content, "weight_g") == [10, 17]


@pytest.mark.parametrize(("header", "each"), [("Total weight (g)", 100), ("Weight (g)", 300)])
def test_without_lengths_the_header_says_whether_fish_were_weighed_together(header, each):
    assert rows(f"Date,Direction,Count,{header}\n2020-01-01,up,3,300\n", "weight_g") == [each]


def test_weights_in_tenths_of_a_gram_are_doubted():
    assert "weigh 10 times what is usual" in said(reading("Species,FL (mm),Weight (0.1 g)\nBKTR,100,105\n"))


def test_a_doubtful_weight_concerns_only_the_methods_that_read_weights():
    result = reading("Length (mm),Weight (g)\n100,10\n110,torn\n120,17\n")
    assert result.warnings(["length_mm"]) == []
    assert result.warnings(["length_mm", "weight_g"]) == result.warnings() != []


def test_ages_in_months_become_years():
    assert rows("Age (months),Length (mm)\n6,70\n24,150\n", "age") == [0.5, 2]


def test_winters_in_river_and_sea_are_not_taken_for_decimals():
    content = "Age,Length (mm)\n1.1,600\n2.1,650\n1.3,700\n"
    assert question(content).key == "ages"
    assert rows(content, "age", answers={"ages": "river-sea"}) == [3, 4, 5]


@pytest.mark.parametrize(("ages", "last"), [("1 2 3 4+", None), ("1+ 2+ 3+ 4+", 4)])
def test_a_plus_group_is_no_single_age(ages, last):
    assert rows("Age,Count\n" + "".join(f"{age},20\n" for age in ages.split()), "age") == [1, 2, 3, last]


def test_rows_that_were_pasted_twice_are_doubted():
    assert "counts twice (row 4)" in said(
        reading("Pass,FL (mm),Tag\n1,100,T1\n1,110,T2\n1,100,T1\n2,100,T1\n")
    )


def test_fractions_of_an_inch():
    assert rows("Length (in)\n12½\n12 1/2\n12-1/2\n", "length_mm") == [317.5] * 3


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (
            "Species,Length\nBLTR,412\nBLTR,388\nBLTR,41.5\nBLTR,455\n",
            "may be in cm. They were kept as mm (row 4)",
        ),
        ("Length (mm),Type\n100,FL\n120,FL\n110,TL\n", "different ways: filter by it to keep one (row 4)"),
        (
            "Pass,Length,Species\n1,100,BKTR\n\nPass,Girth,Species\n1,60,BKTR\n",
            '"Girth" was read as "Length"',
        ),
    ],
)
def test_lengths_that_are_not_all_of_one_sort_are_doubted(content, doubt):
    assert doubt in said(reading(content))


def test_zero_is_no_age_for_a_large_fish():
    assert rows("Length (mm),Age\n400,0\n410,5\n60,0\n200,2\n", "age") == [None, 5, 0, 2]


def test_counts_in_tally_marks_are_not_taken_for_single_fish():
    assert question("Length (mm),Count\n100,III\n110,IIII\n").key == "map.count"
