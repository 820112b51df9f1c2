from app.charts.comparison import runs_sentence, runs_table
from app.charts.findings import WHOLE
from engine.decision import simulate
from tests.support.decisions import dilemma


def test_two_runs_are_told_apart_in_a_sentence_and_a_column_of_changes():
    runs = {
        f"Run {letter}": simulate(dilemma({"fishery.areas.a.effort_hours": hours}))
        for letter, hours in (("A", 400), ("B", 600))
    }
    assert runs_sentence(runs, "open", "effort", WHOLE, "metric") == (
        "Under “open”, effort would average 400 hours a year in Run A and 600 hours a year in Run B."
    )
    assert runs_table(runs, "open", WHOLE, "metric").rows[-1] == [
        "Effort (hours a year)",
        "400",
        "600",
        "+50%",
    ]
