from concurrent.futures import ThreadPoolExecutor

import pytest

from app.errors import Conflict, Forbidden, NotFound
from app.examples.catalogue import example_names, load_example
from app.services import studies
from app.store import parsed_studies
from engine.errors import InputError
from engine.study import set_values
from tests.support.tables import contents


@pytest.fixture
def stored(ctx):
    return studies.from_example(ctx, "quirk-creek")


def with_years(stored, years):
    return set_values(stored.study, {"projection.years": years})


@pytest.mark.parametrize("name", example_names())
def test_a_study_survives_storage_export_and_import(ctx, name):
    first = studies.from_example(ctx, name)
    parsed_studies._kept.clear()
    assert studies.get(ctx, first.id).study == load_example(name)
    second = studies.import_file(ctx, studies.export_file(ctx, first.id).content)
    assert second.name == f"{first.name} (2)"
    assert set_values(second.study, {"name": first.name}) == first.study


def test_a_stale_save_is_refused_and_names_the_other_editor(ctx, as_role, stored):
    studies.save(as_role("manager"), stored.id, with_years(stored, 7), stored.revision)
    with pytest.raises(Conflict, match="A manager has changed"):
        studies.save(ctx, stored.id, with_years(stored, 9), stored.revision)
    assert studies.get(ctx, stored.id).study.projection.years == 7


def test_of_simultaneous_saves_exactly_one_wins(ctx, stored):
    def save(years):
        try:
            return studies.save(ctx, stored.id, with_years(stored, years), stored.revision)
        except Conflict:
            return None

    with ThreadPoolExecutor(6) as threads:
        (winner,) = filter(None, threads.map(save, range(31, 37)))
    assert studies.get(ctx, stored.id) == winner


def test_simultaneous_edits_of_different_values_are_all_kept(ctx, stored):
    values = {"years": 33, "seed": 44, "replicates": 55, "burn_in_years": 66}
    with ThreadPoolExecutor(4) as threads:
        list(
            threads.map(lambda key: studies.edit(ctx, stored.id, {f"projection.{key}": values[key]}), values)
        )
    assert studies.get(ctx, stored.id).study.projection.model_dump(include=set(values)) == values


def test_a_refused_edit_and_an_empty_one_change_nothing(ctx, stored):
    with pytest.raises(InputError, match=r"projection\.years"):
        studies.edit(ctx, stored.id, {"name": "New", "projection.years": -1})
    studies.save(ctx, stored.id, stored.study, stored.revision)
    assert studies.get(ctx, stored.id) == stored


def test_a_copy_is_on_its_own(ctx, stored):
    copy = studies.copy(ctx, stored.id, "Mine")
    studies.edit(ctx, copy.id, {"projection.years": 3})
    assert [study.name for study in studies.list_studies(ctx)] == ["Mine", stored.name]
    assert studies.get(ctx, stored.id) == stored


def test_delete_can_be_undone_and_every_change_is_on_record(ctx, stored):
    renamed = studies.rename(ctx, stored.id, "<b>x</b>")
    studies.delete(ctx, stored.id)
    with pytest.raises(NotFound, match="was deleted"):
        studies.get(ctx, stored.id)
    assert [len(studies.list_studies(ctx, deleted=deleted)) for deleted in (False, True)] == [0, 1]
    assert studies.restore(ctx, stored.id) == renamed
    actions = [row.action for row in contents(ctx.db)["audit"]]
    assert actions == ["study.add", "study.change", "study.delete", "study.restore"]


def test_examples_load_once_and_can_be_reset(ctx):
    studies.load_examples(ctx)
    studies.delete(ctx, "upper-fraser")
    studies.edit(ctx, "quirk-creek", {"projection.years": 3})
    studies.load_examples(ctx)
    assert {study.id for study in studies.list_studies(ctx)} == set(example_names()) - {"upper-fraser"}
    assert studies.get(ctx, "quirk-creek").study.projection.years == 3
    assert studies.reset_to_example(ctx, "quirk-creek").study == load_example("quirk-creek")


def test_a_viewer_reads_and_cannot_change(as_role, stored):
    viewer = as_role("viewer")
    assert studies.get(viewer, stored.id) == stored
    for service in (studies.copy, studies.delete, studies.restore, studies.reset_to_example):
        with pytest.raises(Forbidden):
            service(viewer, stored.id)
    with pytest.raises(Forbidden):
        studies.rename(viewer, stored.id, "Mine")
