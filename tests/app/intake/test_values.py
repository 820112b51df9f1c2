import datetime

import pytest

from app.intake.dates import parse_dates
from engine.errors import InputError
from tests.support.intake import question, reading, rows, said, workbook


@pytest.mark.parametrize(
    "cell",
    [
        "1234.5",
        "1234,5",
        "1,234.5",
        "1.234,5",
        "1 234,5",
        "1\u00a0234,5",
        "1'234.5",
        "1.2345e3",
        "１２３４.５",
        "1234.5 g",
        "1.2345kg",
        "1234 1/2",
    ],
)
def test_spellings_of_a_number(cell):
    assert rows(f"length_mm;weight_g\n480;{cell}\n", "weight_g") == [1234.5]


def test_a_mark_that_reads_both_ways_is_settled_by_the_file_or_asked():
    assert rows("length_cm;eggs\n45,5;1.234\n", "eggs") == [1234]
    assert rows('length_mm,eggs\n455,"1,234"\n', "eggs") == [1234]
    assert rows("length_mm,weight_kg\n480,1.234\n", "weight_g") == [1234]
    content = "length_mm;weight_g\n480;1.234\n400;700\n"
    assert question(content).options == {
        "point": "1.234 (a decimal point)",
        "comma": "1234 (a decimal comma)",
    }
    assert rows(content, "weight_g", answers={"decimal": "comma"}) == [1234, 700]


@pytest.mark.parametrize(
    "cell", ["", "NA", "n/a", "-", "?", ".", "#N/A", "#DIV/0!", "null", "NaN", "nd", "unknown", "k.A."]
)
def test_spellings_of_missing_need_no_warning(cell):
    result = reading(f"species;length_mm\nBLTR;120\nBLTR;{cell}\n")
    assert (rows(result, "length_mm"), result.warnings()) == ([120, None], [])


@pytest.mark.parametrize("cell", ["0", "-999", "-1", "9999", "escaped", ">500", "inf", "12-15"])
def test_what_is_no_length_is_left_empty_and_reported(cell):
    result = reading(f"species;length_mm\nBLTR;120\nBLTR;{cell}\nBLTR;130\n")
    assert rows(result, "length_mm") == [120, None, 130]
    assert result.doubts[0].rows == [3]


def test_a_negative_catch_is_refused_with_its_row():
    content = "pass,catch\n1,30\n2,-5\n3,2\n"
    with pytest.raises(InputError, match="-5 in row 3"):
        reading(content).checked()
    assert rows(content, "pass", answers={"negatives": "set-aside"}) == [1, 3]


@pytest.mark.parametrize(
    "cell",
    [
        "2021-07-14",
        "2021/7/14",
        "20210714",
        "14/07/2021",
        "7/14/21",
        "14.07.2021",
        "14-Jul-21",
        "14JUL2021",
        "July 14th, 2021",
        "14 juillet 2021",
        "Mi., 14. Juli 2021",
        "14 de julio de 2021",
        "44391",
        "2021-07-14T23:30:00-07:00",
        "7/14/2021 11:30:00 PM",
    ],
)
def test_spellings_of_a_date(cell):
    assert rows(f"date;length_mm\n{cell};120\n", "date", "year") == [("2021-07-14", 2021)]


def test_dates_that_read_both_ways_are_asked_about():
    content = "date,length_mm\n01/02/2021,120\n03/04/2021,130\n"
    with pytest.raises(InputError, match="--answer date-order=day-first"):
        reading(content).checked()
    assert rows(content, "date", answers={"date-order": "month-first"}) == ["2021-01-02", "2021-03-04"]
    with pytest.raises(InputError, match="day or the month"):
        parse_dates(["01/02/2021"])


@pytest.mark.parametrize(
    "content",
    [
        "date,length_mm\n01/02/2021,120\n25/02/2021,130\n",
        "date,length_mm\n01.02.2021,120\n",
        "date (dd/mm/yyyy),length_mm\n01/02/2021,120\n",
        "date,entered,length_mm\n01/02/2021,28/02/2021,120\n",
        "date,year,month,day,length_mm\n01/02/2021,2021,2,1,120\n",
        "Fecha,Especie,Talla (mm)\n01/02/2021,Trucha,120\n",
        "Jahr,Monat,Tag,Länge (mm)\n2021,Februar,1,120\n",
    ],
)
def test_evidence_in_the_file_settles_the_order_of_a_date(content):
    assert rows(content, "date")[0] == "2021-02-01"


def test_a_column_that_mixes_both_orders_is_asked_about():
    assert "mixes" in question("date,length_mm\n13/02/2021,1e2\n02/14/2021,120\n03/04/2021,130\n").text


def test_dates_that_a_spreadsheet_half_converted_are_doubted():
    cells = [[datetime.date(2021, month, 7), 120] for month in (10, 11, 12)] + [
        ["13/07/2021", 130],
        ["14/07/2021", 130],
    ]
    assert "swapped" in said(reading(workbook(Fish=[["date", "length_mm"], *cells])))


def test_a_year_alone_is_no_date_and_an_impossible_date_is_reported():
    result = reading("date,length_mm\n1987,120\n2021-02-30,130\n2021-02-28,140\nAug 2019,9\n")
    assert rows(result, "date", "year") == [(None, 1987), (None, None), ("2021-02-28", 2021), (None, 2019)]
    assert result.doubts[0].rows == [3, 5]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("FL_m,Mass_kg\n0.58,2.1\n", (580, 2100)),
        ("Length (in),Weight (lbs)\n10,0.5\n", (254, 226.796185)),
        ("TLcm,Wtg\n25,160\n", (250, 160)),
        ("length,weight\n650,3.3\n470,1.1\n", (650, 3300)),
        ("length,weight\n12.5,21\n20,85\n", (125, 21)),
        ("species,length,weight\nRBT,20,3.2\nRBT,16,1.6\n", (508, 1451.495584)),
        ("species,length,weight\nEel,600,380\nEel,450,160\n", (600, 380)),
        ("length,length unit,weight_g\n25,cm,160\n250,mm,160\n", (250, 160)),
    ],
)
def test_units_come_from_the_header_or_from_what_a_fish_can_be(content, expected):
    assert rows(content, "length_mm", "weight_g")[0] == pytest.approx(expected)


def test_lengths_that_could_be_centimetres_or_inches_are_asked_about():
    content = "species,length\nBrown trout,12\nBrown trout,18\n"
    with pytest.raises(InputError, match=r"could be in cm or in.*--unit length_mm=cm"):
        reading(content).checked()
    assert rows(content, "length_mm", units={"length": "inches"}) == [304.8, 457.2]
    assert rows("Espèce;Taille\nTRF;12\nTRF;18\n", "length_mm") == [120, 180]


def test_a_unit_in_the_header_that_the_values_deny_is_asked_about():
    content = "length_mm,weight_g\n450,0.95\n500,1.3\n"
    assert (question(content).key, next(iter(question(content).options))) == ("unit.weight_g", "kg")
    assert rows(content, "weight_g", units={"weight_g": "g"}) == [0.95, 1.3]


def test_doubtful_fish_are_kept_and_named():
    result = reading(
        "species,length_mm,weight_g\nYCT,402,650\nYCT,4692,900\nYCT,300,280\nYCT,310,3000\nYCT,200,80\n"
    )
    assert len(result.table) == 5
    assert "4,692 mm Yellowstone cutthroat trout" in result.doubts[0].text
    assert result.doubts[1].rows == [3, 5]


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        (["BLTR", "bktr"], ["Bull trout", "Brook trout"]),
        (["Salvelinus confluentus", "TROUT, BROOK"], ["Bull trout", "Brook trout"]),
        (
            ["TRF", "Äsche", "ørret", "Lax"],
            ["Brown trout", "European grayling", "Brown trout", "Atlantic salmon"],
        ),
        (["BT", "KO", "RB"], ["Bull trout", "Kokanee", "Rainbow trout"]),
        (["BT", "SAL"], ["Brown trout", "Atlantic salmon"]),
        (["BT", "Giant salamander"], ["BT", "Giant salamander"]),
    ],
)
def test_species_by_name_or_by_the_code_list_that_fits(typed, names):
    assert rows("species;length_mm\n" + "".join(f"{name};100\n" for name in typed), "species") == names


def test_a_misspelt_species_is_suggested_and_changed_only_when_told():
    content = "species,length_mm\nRBT,100\nRBY,100\nBul trout,100\n"
    result = reading(content)
    assert rows(result, "species") == ["Rainbow trout", "RBY", "Bul trout"]
    assert [(doubt.key, doubt.value) for doubt in result.doubts] == [
        ("species.RBY", "Rainbow trout"),
        ("species.Bul trout", "Bull trout"),
    ]
    assert rows(content, "species", species={"rby": "RBT"})[1] == "Rainbow trout"


def test_tags_stay_text_and_rounded_ones_are_not_merged():
    result = reading("tag,length_mm,other id\n00123,100,007\n985.121030333180,100,008\n9.85121E+14,100,009\n")
    assert rows(result, "tag", "other id") == [("00123", "007"), ("985.121030333180", "008"), (None, "009")]
    assert "rounded" in said(result)
    assert rows(workbook(Fish=[["PIT", "length_mm"], [985121030333183, 100]]), "tag") == ["985121030333183"]


def test_sex_maturity_and_age_in_words():
    content = "length_mm,sex,maturity,age\n100,F,ripe,2+\n100,Male,Immature,YOY\n100,U,,age 3\n"
    assert rows(content, "sex", "mature", "age") == [("female", 1, 2), ("male", 0, 0), (None, None, 3)]


def test_stages_of_maturity_are_not_read_as_yes_and_no():
    result = reading("length_mm,maturity\n100,1\n300,4\n")
    assert rows(result, "mature", "maturity") == [(None, 1), (None, 4)]


def test_text_that_looks_like_a_formula_leaves_as_text_and_comes_back():
    written = reading("site,length_mm,=note\n=1+1,100,@x\n").to_csv()
    assert "'=1+1" in written and "'=note" in written and "'@x" in written
    assert rows(written, "site", "=note") == [("=1+1", "@x")]
