import pytest

from tests.support.intake import question, reading, rows, said


def test_titles_comments_blanks_totals_and_footers_are_set_aside_with_their_rows():
    result = reading("""
        Upper creek survey,,,
        Exported:,2024-01-05,,
        # checked by the crew, twice, in the office
        site,year,species,count
        A,2020,BLTR,4
        ,,,
        # the road was closed
        B,2020,BLTR,6
        Total,,,10
        Source: regional office,,,
    """)
    assert rows(result, "site", "count", "file_row") == [("A", 4, 5), ("B", 6, 8)]
    assert sorted(row for remark in result.set_aside for row in remark.rows) == [1, 2, 3, 6, 7, 9, 10]
    assert result.warnings() == []
    assert "date" not in result.table


@pytest.mark.parametrize(
    "header",
    [
        "site,length,weight\n,cm,kg",
        "site,length,weight\n-,(cm),(kg)",
        ",Length,Weight\nsite,cm,kg",
        "Place,Measures,\nsite,length (cm),weight (kg)",
        "#site,length cm,weight kg",
    ],
)
def test_a_header_may_take_two_rows(header):
    assert rows(f"{header}\nA,45,0.95\nB,50,1.3\n", "site", "length_mm", "weight_g") == [
        ("A", 450, 950),
        ("B", 500, 1300),
    ]


@pytest.mark.parametrize(
    "header", ["site,Pass,,\n,1,2,3", ",Pass,,\nsite,1,2,3", "site,Catch,,\n,Run 1,Run 2,Run 3"]
)
def test_a_heading_may_span_the_passes(header):
    assert rows(f"{header}\nA,30,12,4\nB,9,5,1\n", "pass", "catch")[:3] == [(1, 30), (2, 12), (3, 4)]


def test_passes_under_a_heading_for_each_species():
    content = ",Brook trout,,Bull trout,\nsite,P1,P2,P1,P2\nA,30,12,4,1\n"
    assert rows(content, "species", "pass", "catch") == [
        ("Brook trout", 1, 30), ("Brook trout", 2, 12), ("Bull trout", 1, 4), ("Bull trout", 2, 1),
    ]  # fmt: skip


def test_stacked_tables_are_each_read_under_their_own_header():
    table = reading("""
        Basin,Year,Site,Distance (m),ARGR,BLTR,BLTR #/100m
        K,2001,1,300,5,3,1
        K,,Grand Total,,5,3,
        K,,,,,,
        K,,Row Labels,Distance (m),BLTR,MNWH,
        K,2002,2,200,7,90,
        K,2002,3,100,,4,
    """).checked()
    assert table.groupby("species")["count"].sum().to_dict() == {
        "Arctic grayling": 5,
        "Bull trout": 10,
        "Mountain whitefish": 94,
    }
    assert table["site"].unique().tolist() == ["1", "2", "3"]


def test_the_title_of_each_block_becomes_a_column():
    content = """
        Site:,Upper
        Date:,14 July 2021
        species,length_mm
        BLTR,120

        Site:,Lower
        Date:,15 July 2021
        species,length_mm
        BLTR,130
    """
    assert rows(content, "site", "date", "length_mm") == [
        ("Upper", "2021-07-14", 120),
        ("Lower", "2021-07-15", 130),
    ]


def test_headings_between_rows_become_a_column():
    content = "pass,species,catch\nUpper reach,,\n1,BLTR,9\n2,BLTR,3\nLower reach,,\n1,BLTR,5\n"
    assert rows(content, "site", "catch") == [("Upper reach", 9), ("Upper reach", 3), ("Lower reach", 5)]


def test_tables_side_by_side_are_read_one_after_another():
    content = "2020,,,2021,\nlength_mm,weight_g,,length_mm,weight_g\n100,10,,200,80\n110,13,,,\n"
    assert rows(content, "year", "length_mm") == [(2020, 100), (2020, 110), (2021, 200)]


def test_a_list_beside_the_table_and_a_summary_below_it_are_not_data():
    result = reading("""
        site,length_mm,weight_g,,
        A,100,10,,A is by the road
        A,110,13,,
        B,120,17,,

        Site,Mean length,n,,
        A,105,2,,
    """)
    assert rows(result, "length_mm") == [100, 110, 120]
    assert "Another table" in result.warnings()[0]


def test_spacer_rows_are_set_aside_and_do_not_inherit_labels():
    result = reading("date,length_mm,ring1,ring2\n,,1,2\n2020-05-12,300,40,70\n,,1,\n2020-05-13,200,42,\n")
    assert rows(result, "length_mm") == [300, 200]
    assert result.set_aside[0].rows == [2, 4]


def test_a_row_of_dashes_is_no_fish():
    result = reading("fl,mass\n-,-\n120,17\n")
    assert (rows(result, "length_mm"), result.warnings()) == ([120], [])


def test_a_fish_that_was_not_measured_is_not_a_note():
    assert rows("species,length_mm,weight_g\nBLTR,100,10\nBKTR,,\n", "species") == [
        "Bull trout",
        "Brook trout",
    ]


def test_a_label_written_once_is_repeated_unless_the_user_says_no():
    content = 'site,year,count\nA,2020,4\n,2021,5\n,2022,1\nB,2020,6\n",2021,7\n'
    assert rows(content, "site") == ["A", "A", "A", "B", "B"]
    assert rows(content, "site", answers={"fill-down": "no"}) == ["A", None, None, "B", "B"]


def test_a_gap_in_a_label_that_is_written_on_every_row_stays_a_gap():
    assert rows("site,length_mm\nA,100\nA,110\n,120\n,125\nB,130\n", "site") == ["A", "A", None, None, "B"]


def test_a_total_with_no_parts_is_data():
    content = "site,year,redds\nA,2020,4\nB,2020,6\nTotal,2020,10\nTotal,2019,12\n"
    assert rows(content, "site", "year", "count") == [("A", 2020, 4), ("B", 2020, 6), ("Total", 2019, 12)]
    assert len(rows(content, "count", answers={"totals": "keep"})) == 4


@pytest.mark.parametrize("last", ["Total,6,46", "Summe,,46", ",,46", "A total,,46", "A,All,46"])
def test_totals_in_other_spellings(last):
    assert rows(f"site,pass,catch\nA,1,30\nA,2,12\nA,3,4\n{last}\n", "catch") == [30, 12, 4]


def test_a_total_in_a_column_with_no_role_is_not_counted_twice():
    content = "site,year,stage,count\nA,2020,fry,30\nA,2020,parr,12\nA,2020,total,42\n"
    assert rows(content, "count") == [30, 12]


def test_total_as_a_way_of_measuring_is_data():
    assert rows("species,measure,length_mm\nBLTR,Fork,100\nBLTR,Total,110\nBLTR,Fork,120\n", "length_mm") == [
        100,
        110,
        120,
    ]


def test_a_file_without_a_header_loses_no_row():
    content = "120,17\n130,21\n"
    assert question(content).key == "kind"
    assert rows(
        content, "length_mm", kind="fish", columns={"length": "column 1"}, units={"length": "mm"}
    ) == [120, 130]


def test_the_user_can_name_the_header_row():
    result = reading(
        "length,weight\nx,y\n120,17\n", kind="fish", answers={"header-row": "2"}, columns={"length": "x"}
    )
    assert result.headers == ["x", "y"]
    assert "Above the header" in said(result)
