import re

from app.examples.catalogue import load_example
from app.services.estimate_steps import STEPS, citation, still_to_take, suggested, upsets
from engine.estimators import methods
from engine.estimators.before_and_after import Outcome
from engine.study import parameters, set_values

BULL = "fishery.populations.bull"


def fitted(study, path, value):
    return set_values(study, {f"{BULL}.{path}": {"value": value, "source": f"A survey {citation('e1')}."}})


def titles(steps):
    return [step.title for step in steps]


def test_every_step_names_uses_and_parameters_that_exist():
    uses = {use.name for method in methods().values() for use in method.uses}
    paths = [one.path for name in ("quirk-creek", "upper-fraser") for one in parameters(load_example(name))]
    for step in STEPS:
        assert set(step.uses) <= uses
        assert any(re.search(step.path, path) for path in paths), step.title


def test_interviews_alone_are_not_suggested_for_effort():
    def steps(kind):
        return titles(suggested([method for method in methods().values() if kind in method.inputs], kind))

    assert set(steps("creel")) == {"Length of a trip", "Voluntary release", "Catchability"}
    assert steps("angler_counts") == ["Effort"]


def test_a_step_that_is_done_is_skipped_unless_it_was_matched():
    study = fitted(
        fitted(load_example("quirk-creek"), "growth.weight_b", 3), "recruitment.most_recruits", 3000
    )
    later = titles(still_to_take(study, "growth", []))
    assert later[0] == "Maturity" and "Number of fish" in later
    assert titles(still_to_take(study, "scale", [])) == ["Catchability"]
    thinned = [Outcome("bull", "abundance", "", "", 100, 80)]
    assert titles(still_to_take(study, "catch-rate", thinned)) == ["Number of fish"]
    assert still_to_take(study, "catch-rate", []) == []


def test_a_change_that_undoes_a_matched_number_of_fish_says_so():
    plain = load_example("quirk-creek")
    matched = fitted(plain, "recruitment.most_recruits", 3000)
    grown, rematched = fitted(matched, "growth.k", 0.3), fitted(matched, "recruitment.most_recruits", 2000)
    far, near = ([Outcome("bull", "abundance", "", "", 100, after)] for after in (150, 101))
    (note,) = upsets(matched, grown, far)
    assert note.startswith("“Number of fish” was matched")
    assert not (upsets(matched, grown, near) or upsets(matched, rematched, far) or upsets(plain, plain, far))
