import pytest

from app.examples.catalogue import example_names, example_text, load_example
from engine.errors import InputError
from engine.study import check_size, parameters, parse_study, read_study, set_values, study_data, write_study
from tests.support.studies import TROUT, pond, population, watershed


@pytest.mark.parametrize("name", example_names())
def test_an_example_survives_toml_and_cites_what_it_does_not_assume(name):
    study = load_example(name)
    assert read_study(write_study(study)) == study
    assert not [
        one.path for one in parameters(study) if one.value.status != "assumed" and not one.value.source
    ]


def test_every_setting_survives_toml_and_json():
    study = watershed({"name": 'a "quoted" <b>name</b>', "regulations.agency.rules.0.to_year": 0})
    assert read_study(write_study(study)) == study == parse_study(study.model_dump(mode="json"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_windows_reads_the_same(encoding):
    saved = example_text("quirk-creek").replace("\n", "\r\n").encode(encoding)
    assert read_study(saved) == load_example("quirk-creek")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'name = "Rivi\xe8re"', "Line 1 is not UTF-8"),
        ("name = ", "not a TOML study file"),
        ("format = 2", "newer Headwater"),
        ("", "name: This is missing"),
    ],
)
def test_a_file_that_is_no_study_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        read_study(content)


def test_a_misspelt_key_is_named_with_the_key_that_was_meant():
    data = study_data(pond())
    growth = data["fishery"]["populations"][0]["growth"]
    growth["linf_m"] = growth.pop("linf_mm")
    with pytest.raises(InputError) as refusal:
        parse_study(data)
    assert (refusal.value.field, refusal.value.mend) == (f"{TROUT}.growth.linf_m", "Did you mean “linf_mm”?")


RULES = "regulations.current.rules"
DRAWS = [{"name": "d", "paths": [f"{TROUT}.growth.k"], "rows": [[0.1], [0.2]]}]


@pytest.mark.parametrize(
    ("path", "value", "field", "words"),
    [
        (f"{TROUT}.angling.hooking_mortality", 5, None, "0.05, not as 5"),
        (f"{TROUT}.growth.k", "fast", None, "not a number"),
        (f"{TROUT}.growth.k", float("nan"), None, "not a number"),
        (f"{TROUT}.growth.k", True, None, "not yes or no"),
        (f"{TROUT}.growth.k", {"value": 0.4, "sd": 0.1}, ".sd", "Choose a distribution"),
        (
            f"{TROUT}.survival.yearly",
            {"value": 0.9, "distribution": "beta", "sd": 0.4},
            ".sd",
            "lower the sd",
        ),
        (f"{TROUT}.survival.by_age", {"9": 0.5}, None, "Use ages 1 to 6"),
        (f"{TROUT}.last_age", 1, None, "Raise the last age"),
        (f"{TROUT}.recruitment.most_recruits", 5, None, "exactly one"),
        (f"{TROUT}.recruitment.compensation_ratio", 0.5, None, "from 1.0001"),
        (f"{TROUT}.spawning.areas", ["b"], ".0", "There is no area “b”"),
        (RULES, [{"kind": "length", "min_mm": 500, "max_mm": 300}], ".0.min_mm", "Lower the minimum"),
        (RULES, [{"kind": "bagg"}], ".0", "Did you mean “bag”"),
        (RULES, [{"kind": "bag", "limit": 1.5}], ".0.limit", "whole number"),
        (RULES, [{"kind": "release", "species": ["trot"]}], ".0.species.0", "Did you mean “trout”"),
        (
            RULES,
            [{"kind": "closure", "first_day": "15-08", "last_day": "10-15"}],
            ".0.first_day",
            "month-day",
        ),
        (RULES, [{"kind": "stocking", "population": "trout", "fish": 9, "age": 0}], ".0.age", "age 1 to 6"),
        ("regulations", [{"name": "now"}], None, "No regulation is named “current”"),
        ("hypotheses", [{"name": "h", "weight": 0}], None, "weight of 0"),
        ("hypotheses", [{"name": "expected"}], None, "another name"),
        ("hypotheses", [{"name": "h", "values": {f"{TROUT}.growth.kk": 1}}], ".h", "Did you mean “k”"),
        ("hypotheses", [{"name": "h", "values": {f"{TROUT}.growth.k": -1}}], ".h", "not possible"),
        ("hypotheses", [{"name": "h", "values": {f"{TROUT}.growth.k": None}}], ".h", "cannot clear"),
        (
            "objectives",
            [{"name": "o", "metric": "spr", "direction": "maximize", "area": "a"}],
            ".o",
            "by area",
        ),
        ("fishery.populations", [population(), population()], None, "used 2 times"),
        ("fishery.seasons", [{"name": "s", "fished": False}], None, "No day of the year is fished"),
        (
            "fishery.movement",
            [{"name": "m", "season": "year", "shares": {"a": {"a": 0.9}}}],
            ".m.shares.a",
            "up to 90%. Make them add up to 100%",
        ),
    ],
)
def test_a_bad_value_is_refused_with_its_field_and_a_mend(path, value, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        set_values(pond(), {path: value})
    assert refusal.value.field == path + (field or "")
    assert refusal.value.mend


def test_a_value_that_joint_draws_would_override_is_refused():
    with pytest.raises(InputError, match="would be ignored"):
        pond(draws=DRAWS)


def test_a_study_too_large_to_run_is_refused_with_a_size_that_would_do():
    big = {f"{TROUT}.last_age": 80, "fishery.growth_groups": 21}
    with pytest.raises(InputError, match="fewer growth groups"):
        pond(big, areas=[str(number) for number in range(70)])
    study = pond(big | {"projection.years": 200})
    with pytest.raises(InputError, match="at most 586,441"):
        check_size(study, 1_000_000)
    check_size(study, 586_441)
