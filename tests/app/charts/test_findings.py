from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from app.charts import runs
from app.charts.findings import Scope, amount, scorecard
from app.charts.lead import lead_sentence
from app.charts.run_tables import decision_grid
from app.charts.theme import regulation_colours
from app.examples.catalogue import load_example
from engine.decision import preview
from engine.study import set_values
from engine.study.metrics import METRIC_INDEX

QUIRK = load_example("quirk-creek")


def results_with(figures):
    """Results that are 1 everywhere and free of noise, but for these (current, suppression) pairs."""
    results = preview(QUIRK, 2)
    summary = np.ones_like(results.summary)
    for (metric, population), pair in figures.items():
        summary[:, :, METRIC_INDEX[metric], results.scopes.index(population)] = np.array(pair)[:, None]
    return replace(results, summary=summary, change_se=np.zeros_like(summary))


RESULTS = results_with(
    {
        ("adults", "brook"): (1000, 100),
        ("adults", "cutthroat"): (200, 220),
        ("adults", "bull"): (80, 60),
        ("p_spr_below", "bull"): (0.1, 0.35),
        ("satisfaction", None): (2, 3),
        ("harvest", None): (0.01, 12.01),
    }
)


def test_the_sentence_tells_of_the_wanted_species_that_changes_most():
    assert lead_sentence(QUIRK, RESULTS, "suppression") == (
        "On average over 20 years, “suppression” would leave 25% fewer adult bull trout (60 against 80), "
        "raise their risk of overfishing from 10% to 35% and raise angler satisfaction by 50%."
    )


def test_fewer_of_an_invader_is_better_and_no_change_is_neither():
    rows = {score.label: (score.change, score.verdict) for score in scorecard(QUIRK, RESULTS, "suppression")}
    assert rows["Adults: brook"] == ("−90%", "better")
    assert rows["Adults: bull"] == ("−25%", "worse")
    assert rows["Risk of overfishing: bull"] == ("+25 points", "worse")
    assert rows["Harvest"] == ("+12", "better")
    assert rows["Catch rate"] == ("0%", "same")


def test_a_change_within_the_simulations_noise_gets_no_verdict():
    noisy = replace(RESULTS, change_se=np.full_like(RESULTS.change_se, 15))
    rows = {score.label: score.verdict for score in scorecard(QUIRK, noisy, "suppression")}
    assert (rows["Adults: bull"], rows["Adults: brook"]) == ("same", "better")


@pytest.mark.parametrize(("population", "best"), [("bull", "current"), ("brook", "suppression")])
def test_the_decision_table_marks_the_best(population, best):
    grid = decision_grid(QUIRK, RESULTS, "adults", scope=Scope("population", population))
    assert [name for name, cells in grid.rows.items() if cells[-1].best] == [best]


def test_fish_are_whole_where_there_are_many():
    assert [amount("adults", fish) for fish in (1234.5, 38.4, 2.46, 0.03, 1e-12)] == [
        "1,230",
        "38",
        "2.5",
        "<0.1",
        "0",
    ]


def test_a_closed_fishery_has_words_and_charts_with_no_nan():
    study = set_values(QUIRK, {"regulations.suppression.rules": [{"kind": "closure"}]})
    results, colours = preview(study, 5), regulation_colours(study)
    scores = scorecard(study, results, "suppression", metrics=list(METRIC_INDEX))
    assert "nan" not in f"{scores} {lead_sentence(study, results, 'suppression')}"
    assert "lower angler satisfaction by 100%" in lead_sentence(study, results, "suppression")
    assert runs.trade_off_chart(results, colours, "mean_length_mm").data[1].y == (None,)


def test_a_fan_is_in_the_units_of_its_axis():
    results = preview(QUIRK, 5)
    figure = runs.fan_chart(results, {"current": "#000000"}, "yield_kg", units="imperial")
    assert figure.layout.yaxis.title.text == "Yield (lb a year)"
    assert figure.data[-1].y == pytest.approx(results.series("yield_kg", "current").mean * 2.20462, rel=1e-5)


@pytest.mark.parametrize("scopes", [[Scope()], [Scope("population", "bull"), Scope("population", "brook")]])
def test_a_fan_as_plain_data_is_what_plotly_would_send(scopes):
    plain = runs.fan_data(preview(QUIRK, 5), {"current": "#000000"}, "adults", scopes=scopes)
    checked = go.Figure(plain).to_plotly_json()
    assert checked["data"] == plain["data"]
    assert checked["layout"] | {"template": None} == plain["layout"] | {"template": None}
