import pandas as pd
import pytest

from app.intake.kinds import KINDS
from app.intake.templates import template
from tests.support.intake import reading, rows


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


def test_a_misspelt_header():
    assert rows("Lenght (cm),BodyWeigth\n12,18\n", "length_mm", "weight_g") == [(120, 18)]
