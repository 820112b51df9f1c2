"""Each tool's result in words and charts, also where there is little or nothing to show."""

import re
from dataclasses import replace

import pytest

from app.charts.decision import View, draw, tell
from app.charts.decision.parts import Reading
from app.charts.decision.ranking import tell as tell_ranking
from app.charts.decision.ranking import verdict
from engine.decision import Ranking, objectives_of, simulate
from engine.decision.tools import TOOLS
from engine.study import Objective, rename
from tests.support.decisions import ADULTS, HARVEST, HOOKING, NOISY, QUICK, dilemma, hooking_hypotheses
from tests.support.studies import TROUT

MARKUP = "<b>x</b> %{x} {0}"
LENGTH = {"name": "Length", "metric": "mean_length_mm", "direction": "maximize"}
UNSURE = {f"{TROUT}.survival.yearly": {"value": 0.6, "distribution": "beta", "sd": 0.1}}
STUDIES = {
    "markup": lambda: rename(
        dilemma(NOISY | UNSURE | {"objectives": [HARVEST | {"name": MARKUP}, ADULTS]}),
        "populations",
        "trout",
        MARKUP,
    ),
    "nothing caught": lambda: dilemma(
        {f"{TROUT}.angling.catchability": 0, "objectives": [LENGTH | {"threshold": 300}]}
    ),
    "no objectives": lambda: dilemma({"objectives": [], "fishery.areas.a.effort_hours": 1e5, HOOKING: 1}),
}


def account(tool, study, units="metric", **options):
    checked = TOOLS[tool].checked(study, QUICK[tool] | options)
    result, view = TOOLS[tool].use(study, checked), View(study, checked, units)
    return tell(tool, result, view), draw(tool, result, view)


@pytest.mark.parametrize("case", STUDIES)
@pytest.mark.parametrize("tool", TOOLS)
def test_every_account_is_whole_and_keeps_names_as_text(tool, case):
    told, charts = account(tool, STUDIES[case](), "imperial")
    assert not re.search(r"\b(nan|inf|mm|cm|kg)\b|None[,.]", str(told))
    assert all(len(row) == len(table.head) for table in told.tables for row in table.rows)
    assert not any("<b>x" in str(chart.figure.to_plotly_json()) for chart in charts)


def test_the_sentences_carry_the_numbers():
    study = dilemma({HOOKING: 0, "objectives": [ADULTS]})
    assert "at 500 hours a year, a recruit of trout yields 0.054 kg and lays 14% of" in (
        account("per-recruit", study, regulation="open")[0].sentence
    )
    hypotheses = {"hypotheses": hooking_hypotheses(0, 1, weights=[3, 1]), "objectives": [ADULTS]}
    told, _ = account("information", dilemma(hypotheses, fewer=[{"kind": "effort", "hours": 240}]))
    assert told.sentence.startswith("Measure hooking mortality (the hypotheses) first.")
    assert "would change the choice from “current” is 25%" in told.sentence
    assert "fewer if hooking-1 is true" in told.tables[0].rows[0]


@pytest.mark.parametrize(
    ("objectives", "words"),
    [
        ([ADULTS], "“current” is the best choice: it beats “slot” in every simulated future"),
        ([ADULTS | {"threshold": 1e4}], "No regulation meets every threshold. “current” comes nearest"),
        (
            [HARVEST | {"direction": "minimize", "threshold": 0}],
            "“current” is the only regulation that meets",
        ),
        ([{"name": "Hours", "metric": "effort", "direction": "maximize"}], "too close to call"),
    ],
)
def test_the_verdict_says_how_sure_it_is(objectives, words):
    study = dilemma(NOISY | {"objectives": objectives})
    assert words in verdict(Ranking(simulate(study), objectives_of(study)))


def test_a_regulation_with_no_catch_is_last_on_length_and_shows_a_dash():
    study = dilemma(NOISY | {"objectives": [LENGTH]}, closed=[{"kind": "closure"}])
    told = tell_ranking(Ranking(simulate(study), objectives_of(study)), View(study))
    assert told.tables[0].rows[1][:4] == ["closed", "2", "0", "–"]
    assert "nan" not in str(told).replace("nance", "")


def test_regulations_with_the_same_figures_share_a_row_of_the_frontier():
    study = dilemma()
    checked = TOOLS["search"].checked(study, QUICK["search"])
    found = TOOLS["search"].use(study, checked)
    best, *others = found.frontier
    [table] = tell("search", replace(found, frontier=[best, best, *others]), View(study, checked)).tables
    assert "(and 1 more with these figures)" in table.rows[0][0]
    assert list(table.proposals[:2]) == [0, 2]


def test_the_trace_of_a_vanished_stock_reads_as_none():
    adults = Reading(Objective(**ADULTS), "metric")
    assert [adults.amount(fish) for fish in (1.6e-5, 58.74)] == ["0 fish", "58.7 fish"]
