import pandas as pd
import pytest

from app.intake.kinds import KINDS
from app.intake.templates import template
from engine.errors import InputError
from tests.support.intake import question, reading, rows, said


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_template_is_recognised_and_its_tidy_table_reads_back_unchanged(kind, format):
    first = reading(template(kind, format).content)
    assert (first.kind, first.warnings()) == (kind, [])
    assert list(first.table)[: len(KINDS[kind].columns)] == [role.name for role in KINDS[kind].columns]
    again = reading(first.to_csv())
    pd.testing.assert_frame_equal(
        again.checked().drop(columns="file_row"), first.table.drop(columns="file_row")
    )


@pytest.mark.parametrize(
    "header",
    [
        "Station;Date de pêche;Espèce;N° passage;Taille (mm);Poids (g)",
        "Probestelle;Datum;Fischart;Durchgang;Länge [mm];Gewicht [g]",
        "Estación;Fecha;Especie;Pasada;Longitud furcal (mm);Peso (g)",
        "Stasjon;Dato;Art;Omgang;Lengde_mm;Vekt_g",
        "Lokal;Fiskedatum;Art;Utfiske;Längd mm;Vikt g",
        "Koeala;Pvm;Laji;Poistopyynti;Pituus (mm);Paino (g)",
        "SITE_ID;SampleDate;SPP_CODE;RunNo;FLmm;WT_G",
    ],
)
def test_headers_in_the_languages_of_the_field(header):
    content = f"{header}\nA;2021-07-14;Salmo trutta;2;120;18,5\n"
    assert rows(content, "site", "date", "species", "pass", "length_mm", "weight_g") == [
        ("A", "2021-07-14", "Brown trout", 2, 120, 18.5)
    ]


def test_columns_are_recognised_by_their_values():
    content = (
        "what,when taken,Method,length_mm\nBRN,2024-08-27,Pass 1,100\nRBT,2024-08-27,Pass "
        "2,90\nBRN,2024-08-28,Spot shock,80\n"
    )
    assert rows(content, "species", "pass", "Method")[1:] == [
        ("Rainbow trout", 2, "Pass 2"),
        ("Brown trout", None, "Spot shock"),
    ]


def test_a_header_that_is_the_tidy_name_wins():
    assert rows("site,year,spawners,count\nA,2020,300,10\n", "count", "spawners") == [(10, 300)]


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
        "tag,occasion,state,sex\na,1,1,M\na,3,1,M\nb,2,1,F\n",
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


def test_a_trap_with_a_column_for_each_direction():
    assert rows("date,up,down\n2024-05-01,2,14\n", "direction", "count") == [("up", 2), ("down", 14)]


def test_reaches_with_lists_of_species():
    content = (
        'Lake,Elevation (ft),Volume,Species present,Species stocked\nA,1000,"1,032,601","lake trout, '
        'burbot",RBT\nB,2000,,burbot,\nC,3000,,,\n'
    )
    assert rows(content, "site", "elevation_m", "Volume", "present_lake_trout", "stocked_rainbow_trout") == [
        ("A", 304.8, 1032601, 1, 1), ("B", 609.6, None, 0, 0), ("C", 914.4, None, None, 0),
    ]  # fmt: skip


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


def test_a_misspelt_header():
    assert rows("Lenght (cm),BodyWeigth\n12,18\n", "length_mm", "weight_g") == [(120, 18)]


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


def test_detections_that_repeat_the_length_are_not_many_fish():
    seen = "".join(f"T1,2012-04-29 01:4{minute}:00,113213,565\n" for minute in range(4))
    assert reading(f"animal_id,detection_timestamp_utc,receiver_sn,length_mm\n{seen}").kind == "detections"


def test_passes_and_marks_are_counted_from_single_fish_when_asked_for():
    fish = "site,pass,species,length_mm,recap\nA,1,BKTR,90,N\nA,1,BKTR,91,N\nA,1,BLTR,92,N\nA,2,BKTR,93,Y\n"
    assert rows(fish, "species", "pass", "catch", kind="passes") == [
        ("Brook trout", 1, 2), ("Brook trout", 2, 1), ("Bull trout", 1, 1), ("Bull trout", 2, 0),
    ]  # fmt: skip
    assert rows(fish, "marked", "caught", "recaptured", kind="marks") == [(2, 1, 1), (1, 0, 0)]


def test_separate_mark_recapture_studies_are_not_numbered_as_occasions():
    content = "site,date,marked,caught,recaptured\nA,2020-07-15,181,150,44\nA,2020-10-01,90,87,29\n"
    assert rows(content, "occasion") == [None, None]
