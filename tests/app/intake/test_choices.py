import pytest

from engine.errors import InputError
from tests.support.intake import question, reading, rows, said


def test_a_missing_column_is_asked_for_with_the_likely_ones():
    asked = question("year,stock,young,note\n2020,10,55,x\n", kind="stock_recruit")
    assert (asked.key, list(asked.options)) == ("map.recruits", ["young"])


def test_the_user_can_add_columns_list_wide_ones_and_give_constants():
    choices = {
        "columns": {"catch": "b,a", "area": "riffle+pool"},
        "units": {"area": "100m2"},
        "constants": {"species": "SAT"},
    }
    content = "a,b,riffle,pool\n3,30,1.5,0.5\n"
    assert rows(content, "species", "pass", "catch", "area_m2", kind="passes", **choices) == [
        ("Atlantic salmon", 1, 30, 200), ("Atlantic salmon", 2, 3, 200),
    ]  # fmt: skip


FISH = "site,date,Spp,FL_cm,sex\nA,2020-06-01,BLTR,10,M\nB,2021-06-01,BKTR,20,F\nC,2022-06-01,BLTR,,F\n"


@pytest.mark.parametrize(
    ("test", "sites"),
    [
        ("site=a,C", "AC"),
        ("Spp=BKTR", "B"),
        ("sex!=M", "BC"),
        ("length_mm>=150", "B"),
        ("FL_cm<15", "A"),
        ("length=", "C"),
        ("date>2021-01-01", "BC"),
        ("file_row!=3", "AC"),
    ],
)
def test_filters(test, sites):
    assert rows(FISH, "site", filters=[test]) == list(sites)


def test_a_site_table_fills_reach_lengths_and_names_the_sites_it_lacks():
    result = reading(FISH, site_table="Station,Length (m),Width (m),Zone\na,100,4,upper\nB,50,2,lower\n")
    assert rows(result, "reach_m", "area_m2", "Zone") == [
        (100, 400, "upper"),
        (50, 100, "lower"),
        (None, None, None),
    ]
    assert 'Not in the site table: "C"' in said(result)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"kind": "whales"}, "no kind"),
        ({"columns": {"girth": "FL_cm"}}, "no role"),
        ({"columns": {"length": "TL"}}, "no column"),
        ({"units": {"length": "kg"}}, "not a unit of length"),
        ({"answers": {"colour": "red"}}, "no question"),
        ({"answers": {"date-order": "sideways"}}, "day-first"),
        ({"filters": ["site"]}, "not a filter"),
        ({"filters": ["site=Z"]}, 'holds "A", "B" and "C"'),
        ({"filters": ["length<big"]}, "sort of value"),
        ({"site_table": "site,reach_m\nA,1\nA,2\n"}, "different rows"),
        ({"site_table": "site,reach_m\nZ,1\n"}, "No site of the survey"),
    ],
)
def test_a_wrong_choice_is_refused_with_the_cause(choices, cause):
    with pytest.raises(InputError, match=cause):
        reading(FISH, **choices)
