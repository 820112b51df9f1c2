import pytest

from app.intake.choices import Choices
from app.intake.multipliers import multiplier
from engine.errors import InputError
from tests.support.intake import question, reading, rows, said


@pytest.mark.parametrize("header", ["CPUE", "Catch per net night", "Number at age", "Fish sampled"])
def test_a_known_header_counts_the_fish_of_each_age(header):
    assert rows(f"Age,{header}\n2,80\n3,41\n4,19\n", "age", "count") == [(2, 80), (3, 41), (4, 19)]


@pytest.mark.parametrize("classes", ["Age", "Length (cm)"])
def test_an_unknown_column_beside_one_row_a_class_is_asked_about(classes):
    content = f"{classes},Gillnet\n12,80\n13,41\n14,19\n"
    (asked,) = reading(content).questions
    assert (asked.key, list(asked.options)) == ("map.count", ["Gillnet", ""])
    assert rows(content, "count", columns={"count": ""}) == [1, 1, 1]


@pytest.mark.parametrize(
    "content",
    [
        "Age,Net\n2,8\n3,4\n3,9\n4,1\n",
        "Age,FL (mm),SD\n1,110,9\n2,190,14\n3,240,12\n",
        "Row,Age\n1,4\n2,2\n3,7\n",
    ],
)
def test_a_plain_file_raises_no_question_about_counts(content):
    assert set(rows(content, "count")) == {1}


@pytest.mark.parametrize(
    "header",
    ["Unmarked caught,Recaptured", "Unmarked catch,Marked catch", "Catch (unmarked),Catch (marked)"],
)
def test_unmarked_fish_are_only_part_of_the_catch(header):
    assert rows(f"Marked,{header}\n90,60,15\n", "marked", "caught", "recaptured") == [(90, 75, 15)]


@pytest.mark.parametrize(
    ("words", "times"),
    [
        ("(thousands)", 1e3),
        ("in millions", 1e6),
        ("x1000", 1e3),
        ("x100", 100),
        ("(x10)", 10),
        ("(100s)", 100),
        ("(k)", 1e3),
        ("('000)", 1e3),
        ("(000s)", 1e3),
        ("(×10⁶)", 1e6),
    ],
)
def test_a_multiplier_in_a_header_is_applied(words, times):
    assert rows(f"Year,Spawners,Recruits {words}\n2001,40,1.5\n", "stock", "recruits") == [(40, 1.5 * times)]
    assert rows(f"FL (mm),Eggs {words}\n400,1.5\n", "eggs") == [1.5 * times]
    assert rows(f"Site,2001 {words},2002 {words}\nA,2,3\n", "count") == [2 * times, 3 * times]


@pytest.mark.parametrize("header", ["Catch per thousand hours", "Fish/1000 m2", "Thousand Islands", "2000s"])
def test_other_thousands_multiply_nothing(header):
    assert multiplier(header) == 1


@pytest.mark.parametrize(
    ("header", "classes"),
    [
        ("Length group (in)", ("6-6.9", "7-7.9", "8-8.9")),
        ("FL (mm)", (100, 110, 150)),
        ("Age", (1, 2, 3)),
    ],
)
def test_a_frequency_table_with_a_column_a_year(header, classes):
    content = "{},2011,2012\n{},12,3\n{},21,7\n{},4,8\nTotal,37,18\n".format(header, *classes)
    assert reading(content).checked().groupby("year")["count"].sum().to_dict() == {2011: 37, 2012: 18}


@pytest.mark.parametrize("columns", [{}, {"weight_g": "Lbs"}, {"weight": "Lbs+Oz"}])
def test_pounds_and_ounces_are_one_weight(columns):
    weights = reading("Length (in),Lbs,Oz\n20,2,12\n12,,9\n", columns=columns).checked().weight_g
    assert weights.round().tolist() == [1247, 255]


def test_a_weight_given_in_both_pounds_and_ounces_is_not_doubled():
    weights = reading("Length (in),Weight (lb),Weight (oz)\n20,2.75,44\n").checked().weight_g
    assert weights.round().tolist() == [1247]


@pytest.mark.parametrize("header", ["Cumulative catch", "Catch (cumulative)", "Running total"])
def test_running_totals_become_the_catch_of_each_pass(header):
    content = f"Site,Pass,{header}\nA,1,40\nA,3,61\nA,2,55\nB,1,9\nB,2,12\n"
    assert rows(content, "catch") == [40, 6, 15, 9, 3]


@pytest.mark.parametrize("totals", [(40, 15), (0, 40)])
def test_running_totals_that_cannot_be_differenced_are_refused(totals):
    with pytest.raises(InputError, match="running totals"):
        reading("Pass,Cumulative catch\n1,{}\n2,{}\n".format(*totals))


def test_an_age_beside_the_species_is_taken_apart():
    table = reading("Art;Fiske 1;Fiske 2\nÖring 0+;30;9\nÖring >0+;12;4\n").checked()
    assert set(table.species) == {"Brown trout"}
    assert table.stage.tolist() == ["0+", "0+", ">0+", ">0+"]
    assert table.age.fillna(-1).tolist() == [0, 0, -1, -1]
    assert rows("Art;Längd mm\nÖring 0+;60\n", "species", "age") == [("Brown trout", 0)]


SERIES = "Year,Spawners,Recruits\n2001,40,1.5\n2002,50,2.5\n2003,45,2\n"


@pytest.mark.parametrize(
    "content",
    [
        f"Recruits in thousands\n{SERIES}",
        f"Bear Creek (x1000)\n{SERIES}",
        f"{SERIES}\nFigures are thousands\n",
    ],
)
def test_a_multiplier_in_a_title_or_footnote_is_asked_about_for_each_column(content):
    assert [asked.key for asked in reading(content).questions] == ["unit.stock", "unit.recruits"]
    assert rows(content, "stock", "recruits", units={"stock": "ones", "recruits": "thousands"})[0] == (
        40,
        1500,
    )


@pytest.mark.parametrize("title", ["Thousands of fry were seen", "Thousand Islands", "Nets of 2 x 100 m"])
def test_other_titles_multiply_nothing(title):
    assert rows(f"{title}\n{SERIES}", "recruits") == [1.5, 2.5, 2]


def test_a_multiple_is_not_remembered_for_the_next_file():
    assert Choices(units={"catch": "thousands", "length": "cm"}).lasting().units == {"length": "cm"}


def test_multipliers_under_the_header_and_in_cells():
    assert rows("Year,Spawners,Recruits\n,,millions\n2001,40,1.5\n2002,9,2\n", "recruits") == [1.5e6, 2e6]
    assert rows("Year,Spawners,Recruits\n2001,1.5k,3 million\n2002,2k,9\n", "stock", "recruits") == [
        (1500, 3e6),
        (2000, 9),
    ]
    assert rows("Site,Pass,Catch,Area (x1000 m2)\nA,1,30,2.5\n", "area_m2") == [2500]


def test_a_title_can_give_the_units():
    content = "Lengths in inches, weights in pounds\nSpecies,Length,Weight\nBLTR,20,3\n"
    assert rows(content, "length_mm", "weight_g") == [(508, pytest.approx(1360.78, abs=0.01))]


@pytest.mark.parametrize(
    "header", ["ln(Recruits)", "Recruits (log10)", "Recruits (SD)", "Recruits (per spawner)"]
)
def test_a_logarithm_a_spread_or_a_rate_is_not_the_thing_itself(header):
    assert question(f"Year,Spawners,{header}\n2001,40,1.5\n", kind="stock_recruit").key == "map.recruits"


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("Pass,Catch (kg)\n1,15\n2,7\n", "is a weight"),
        ("Age,Frequency (%)\n1,60\n2,30\n", "is a percentage"),
        ("Site,Date,Redds (cumulative)\nA,2020-09-01,5\n", "is a running total"),
        ("Year,Catch,Angler days,Vulnerable\n2001,150,300,1000\n", "is not in hours"),
    ],
)
def test_amounts_that_are_not_fish_or_hours_are_doubted(content, doubt):
    assert doubt in said(reading(content))


def test_a_reach_in_hundreds_of_metres():
    assert rows("Site,Pass,Catch,Reach length (100 m)\nA,1,30,2\n", "reach_m") == [200]


@pytest.mark.parametrize(("other", "kept"), [(7, [7]), (8000, [8000, 9999])])
def test_9999_is_missing_only_among_far_smaller_counts(other, kept):
    assert rows(f"Site,Year,Count\nA,2001,{other}\nA,2002,9999\n", "count") == kept
