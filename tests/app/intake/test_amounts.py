import pytest

from app.intake.multipliers import multiplier
from engine.errors import InputError
from tests.support.intake import reading, rows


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
