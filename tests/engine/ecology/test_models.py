import json

import numpy as np
import pytest

from engine.ecology import models, run_model
from engine.ecology.delay import Stock
from engine.ecology.stability import long_run
from engine.errors import InputError

QUICKER = {"cohorts": {"years": 70}, "regime-map": {"years": 70, "size": 3}, "stability-map": {"size": 8}}


@pytest.mark.parametrize("name", models())
def test_each_worked_example_answers_in_words_and_pictures(name):
    fit = run_model(name, QUICKER.get(name))
    assert fit.sentence.endswith(".") and "unknown" not in fit.sentence
    assert fit.charts and all(value.label for value in fit.values)
    json.dumps(fit.model_dump(), allow_nan=False)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("cycles", {"juvenile_mortality": 2}, "each adult leaves only 0.05 adults"),
        ("quasi-cycles", {"fecundity": 0.5}, "dies out"),
        ("quasi-cycles", {"year_spread": 0}, "differ too little"),
        ("cohorts", {"juvenile_mortality": 3, "adult_mortality": 3, "years": 70}, "dies out"),
        ("energetics", {"food": 0.002}, "starves"),
        ("competitors", {"effort": 5000, "hooking_mortality": 0.5}, "Both stocks die out"),
        ("competitors", {"hooking_mortality": 0.2}, "no effort makes the natives sure to win"),
    ],
)
def test_a_stock_that_dies_out_is_explained(name, options, words):
    assert words in run_model(name, options).sentence


def test_the_stability_map_agrees_with_simulation_and_hands_out_its_rows():
    handed = []

    def mapper(function, tasks, share=1.0):
        handed.append(len(tasks))
        return map(function, tasks)

    cells = (
        run_model("stability-map", {"size": 5, "juvenile_mortality": 0.3}, mapper=mapper).charts[0].layers[0]
    )
    assert handed == [5]
    assert {0, 1} <= set(np.ravel(cells.z))
    for row, column in ((1, 4), (4, 4), (4, 0)):
        stock = Stock(adult_mortality=cells.x[column], juvenile_years=cells.y[row], juvenile_mortality=0.3)
        cycle = long_run(stock)
        assert cells.z[row][column] == (cycle.max_adults > 1.05 * cycle.min_adults)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("cycle", {}, "Did you mean “cycles”"),
        ("cycles", {"fecundty": 3}, "no option called"),
        ("cycles", {"crowding": 0}, "crowding"),
        ("cycles", {"fecundity": "nan"}, "finite"),
    ],
)
def test_bad_input_is_refused(name, options, words):
    with pytest.raises(InputError, match=words):
        run_model(name, options)
