import pytest

from app.examples.templates import study_from_template, templates
from engine.decision.first_study import Questions
from engine.errors import InputError
from engine.projection import today
from engine.study import describe_regulation, parameters, parse_part, set_values

LAKE = {
    "name": "Long Lake",
    "surface_ha": 400,
    "effort_hours": 1500,
    "catch_rate": 0.2,
    "bag_limit": 2,
    "min_mm": 250,
}


def test_the_seven_species_have_templates():
    assert set(templates()) == {
        f"{kind}-trout" for kind in ("bull", "brook", "cutthroat", "rainbow", "brown", "lake")
    } | {"walleye"}


@pytest.mark.parametrize("name", templates())
def test_a_new_study_has_the_stated_effort_catch_rate_and_rules(name):
    study = study_from_template(name, Questions(**LAKE))
    assert (today(study).metric("effort"), today(study).metric("cpue")) == pytest.approx(
        (1500, 0.2), rel=1e-3
    )
    assert describe_regulation(study.regulation("current"), study.fishery) == "2 a day, over 25 cm"
    assert not [
        one.path for one in parameters(study) if one.value.status != "assumed" and not one.value.source
    ]


def test_a_catch_too_large_for_the_template_enlarges_the_stock_and_says_so():
    study = study_from_template("bull-trout", Questions(**LAKE | {"surface_ha": 30}))
    assert "could not sustain this catch" in study.notes[0]
    assert today(study).metric("cpue") == pytest.approx(0.2, rel=1e-3)


def test_a_catch_that_no_stock_could_sustain_is_refused():
    with pytest.raises(InputError, match="Check the size of the water"):
        study_from_template("lake-trout", Questions(**LAKE | {"surface_ha": 0.1}))


@pytest.mark.parametrize(("answers", "field"), [({"max_mm": 200}, "min_mm"), ({"bag_limit": 0}, "bag_limit")])
def test_answers_that_contradict_are_refused(answers, field):
    with pytest.raises(InputError) as refusal:
        parse_part(Questions, LAKE | answers)
    assert refusal.value.field == field


def test_better_growth_gives_more_trophies():
    study = study_from_template("bull-trout", Questions(**LAKE))
    stock = study.fishery.populations[0]
    faster = set_values(
        study, {f"fishery.populations.{stock.name}.growth.linf_mm": 1.2 * stock.growth.linf_mm.value}
    )
    assert today(faster).metric("trophy_catch") > 1.5 * today(study).metric("trophy_catch")
