"""Each ecological example study shows what its description says."""

from functools import cache

import pytest

from app.examples.catalogue import load_example
from app.examples.ecology_studies import STUDIES
from engine.decision import simulate
from engine.decision.levers import Candidates
from engine.ecology.contrasts import contrast
from engine.projection import today


@cache
def results(name):
    return simulate(load_example(name), 30)


def ratio(name, metric, regulation, hypothesis="expected", **where):
    changed, current = (
        results(name).figure(metric, r, hypothesis, **where).value for r in (regulation, "current")
    )
    return changed / current


@pytest.mark.parametrize("name", STUDIES)
def test_each_has_objectives_and_a_thousand_distinct_candidates(name):
    study = load_example(name)
    candidates = Candidates(study, study.search)
    assert len(study.objectives) >= 2
    assert len(set(candidates.fingerprints(range(len(candidates)))) - {-1}) >= 1000
    assert not [warning for warning in results(name).warnings if "cannot persist" in warning]


def test_crowding_takes_away_most_of_the_gain_from_release():
    study = load_example("eunice-creek")
    crowded, free = (today(study, hypothesis).metric("adults") for hypothesis in study.hypotheses)
    assert crowded == pytest.approx(free, rel=0.01)
    gains = [ratio("eunice-creek", "adults", "release", name) - 1 for name in ("crowding", "no-crowding")]
    assert 0 < gains[0] < gains[1] / 2


def test_the_contrast_states_both_hypotheses_in_its_sentence_and_bars():
    worked = STUDIES["eunice-creek"]
    fit = contrast(results("eunice-creek"), worked.regulation, worked.views)
    gain = 100 * (ratio("eunice-creek", "adults", "release", "crowding") - 1)
    assert f"({gain:+.0f}%) under crowding, but from" in fit.sentence
    assert fit.charts[0].layers[-1].y[0] == pytest.approx(gain)


def test_the_quirk_creek_variant_starts_from_the_same_creek_with_and_without_competition():
    study, plain = load_example("quirk-creek-competition"), load_example("quirk-creek")
    for own, theirs in zip(study.fishery.populations, plain.fishery.populations, strict=True):
        assert own.model_copy(update={"crowding": None}) == theirs
    for without, with_ in zip(study.hypotheses[:3], study.hypotheses[3:], strict=True):
        for stock in ("cutthroat", "bull"):
            adults = [today(study, hypothesis).metric("adults", stock) for hypothesis in (without, with_)]
            assert adults[0] == pytest.approx(adults[1], rel=0.02)


def test_suppression_helps_cutthroat_when_they_compete_and_few_released_fish_die():
    def gain(stock, hypothesis, regulation="suppression"):
        return ratio("quirk-creek-competition", "adults", regulation, hypothesis, population=stock) - 1

    assert (
        gain("cutthroat", "competition-hooking-2.5")
        > 0.2
        > 0.1
        > gain("cutthroat", "no-competition-hooking-2.5")
    )
    assert gain("cutthroat", "competition-hooking-5") < 0.1
    assert gain("bull", "competition-hooking-1") < 0.02
    assert (
        min(gain(stock, "competition-hooking-5", "electrofishing") for stock in ("cutthroat", "bull")) > 0.25
    )


def test_spawn_creek_feeds_the_rivers_catch():
    river = [
        ratio("spawn-creek", "catch", name, area="logan-river")
        for name in ("creek-lost", "creek-closed-for-spawning", "creek-restored")
    ]
    assert river[0] < 0.9 and 1.05 < river[1] < river[2]
    assert ratio("spawn-creek", "adults", "creek-lost", population="river-born") == pytest.approx(1, abs=0.03)


def test_a_decline_in_the_little_codroy_shows_in_marginal_habitat_first():
    assert ratio("little-codroy", "eggs", "double-effort") < 0.6
    assert ratio("little-codroy", "abundance", "double-effort", area="marginal-habitat") < 0.75
    assert ratio("little-codroy", "abundance", "double-effort", area="primary-habitat") == pytest.approx(
        1, abs=0.1
    )
