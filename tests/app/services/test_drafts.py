import pytest

from app.errors import Conflict, Forbidden
from app.services import drafts, studies
from app.services.drafts import Draft
from engine.errors import InputError

YEARS = ("projection", "years")


@pytest.fixture
def stored(ctx):
    return studies.from_example(ctx, "quirk-creek")


def test_a_save_whose_answer_was_lost_is_no_conflict_and_can_be_undone(ctx, stored):
    draft = Draft(stored.id, stored.revision, [(YEARS, 7)])
    first, again = drafts.save(ctx, draft), drafts.save(ctx, draft)
    assert first.revision == again.revision == stored.revision + 1
    assert drafts.save(ctx, Draft(stored.id, first.revision, first.undo)).study == stored.study


def test_a_draft_on_an_older_revision_is_saved_only_when_its_author_insists(ctx, stored):
    studies.edit(ctx, stored.id, {"projection.seed": 9})
    draft = Draft(stored.id, stored.revision, [(YEARS, 7)])
    with pytest.raises(Conflict):
        drafts.save(ctx, draft)
    projection = drafts.save(ctx, draft, over_others=True).study.projection
    assert (projection.years, projection.seed) == (7, 9)


def test_a_viewer_can_try_a_draft_but_store_none_and_nobody_an_impossible_one(ctx, as_role, stored):
    draft = Draft(stored.id, stored.revision, [(YEARS, 7)])
    assert drafts.study_of(as_role("viewer"), draft).projection.years == 7
    with pytest.raises(Forbidden):
        drafts.save(as_role("viewer"), draft)
    with pytest.raises(InputError, match=r"projection\.years"):
        drafts.save(ctx, Draft(stored.id, stored.revision, [(YEARS, -1)]))
    assert studies.get(ctx, stored.id).study == stored.study
