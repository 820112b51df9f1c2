from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest

from app.errors import Conflict, Forbidden, NotFound, TooLarge
from app.intake.choices import Choices
from app.intake.reader import read
from app.services import _readings, estimates, jobs, surveys
from app.services.context import open_context
from engine.errors import InputError
from tests.support import everything
from tests.support.tables import contents

PASSES = "Site;Date;Pass 1;Pass 2;Crew\r\nRivière;14/07/2021;30;12;7\r\nB;15/07/2021;8;;\r\n".encode("cp1252")
AMBIGUOUS = b"date,length_mm\n01/02/2020,120\n03/04/2020,130\n"
ODD = b"where,how big\nA,12.5\nB,30\n"


def table(ctx, survey_id):
    return surveys.get_reading(ctx, survey_id).checked()


def test_a_saved_survey_keeps_its_bytes_and_its_table(ctx):
    draft = surveys.upload(ctx, PASSES, r"C:\field\spring_passes.csv")
    assert (draft.name, draft.file_name, draft.kind, draft.rows) == (
        "spring passes",
        "spring_passes.csv",
        "passes",
        3,
    )
    assert surveys.list_surveys(ctx) == []
    with pytest.raises(Conflict, match="not been saved"):
        table(ctx, draft.id)

    saved = surveys.save(ctx, draft.id, "Spring")

    assert surveys.list_surveys(ctx) == [saved]
    assert surveys.original(ctx, saved.id) == PASSES
    pd.testing.assert_frame_equal(table(ctx, saved.id), read(PASSES).table)
    assert surveys.get_reading(ctx, saved.id).description() == read(PASSES).description()


def test_an_open_question_stops_saving_until_it_is_answered(ctx):
    draft = surveys.upload(ctx, AMBIGUOUS, "fish.csv")
    with pytest.raises(InputError, match="day or the month"):
        surveys.save(ctx, draft.id)
    surveys.revise(ctx, draft.id, Choices(answers={"date-order": "month-first"}))
    surveys.save(ctx, draft.id)
    assert table(ctx, draft.id)["date"].dt.month.tolist() == [1, 3]


def test_a_correction_that_fails_changes_nothing(ctx):
    draft = surveys.upload(ctx, PASSES, "passes.csv", Choices(filters=["site=B"]))
    with pytest.raises(InputError, match="no column"):
        surveys.revise(ctx, draft.id, Choices(columns={"site": "Nowhere"}))
    assert surveys.get_choices(ctx, draft.id).filters == ["site=B"]


def test_the_mapping_is_remembered_for_the_next_file_but_filters_are_not(ctx):
    mapping = Choices(kind="fish", columns={"length": "how big"}, units={"length": "cm"}, filters=["where=A"])
    surveys.add(ctx, ODD, "one.csv", mapping)
    later = surveys.add(ctx, b"How big;Where\n20;C\n", "two.csv")
    assert table(ctx, later.id)["length_mm"].tolist() == [200]
    assert "earlier file" in surveys.preview(ctx, later.id)["notes"][0]


def test_a_saved_reading_is_fixed_and_is_read_again_as_a_new_draft(ctx):
    saved = surveys.add(ctx, PASSES, "passes.csv", Choices(filters=["site=B"]))
    with pytest.raises(Conflict, match="is saved"):
        surveys.revise(ctx, saved.id, Choices())
    again = surveys.read_again(ctx, saved.id)
    assert (again.saved, again.rows) == (False, 1)
    assert surveys.revise(ctx, again.id, Choices()).rows == 3
    assert surveys.get(ctx, saved.id).rows == 1


def test_a_long_file_is_read_by_a_job_that_keeps_no_copy(ctx, monkeypatch):
    monkeypatch.setattr(_readings, "LARGEST_READ_AT_ONCE", 10)
    draft = surveys.upload(ctx, PASSES, "passes.csv")
    assert draft.rows is None
    assert jobs.wait(ctx, draft.job_id).status == "done"
    assert surveys.preview(ctx, draft.id)["rows"] == 3
    assert surveys.save(ctx, draft.id).rows == 3
    assert contents(ctx.db)["job_data"] == []
    assert table(ctx, draft.id)["catch"].tolist() == [30, 12, 8]


def test_a_job_that_cannot_read_the_file_gives_the_cause(ctx, monkeypatch):
    monkeypatch.setattr(_readings, "LARGEST_READ_AT_ONCE", 1)
    with pytest.raises(InputError, match="no rows of data"):
        surveys.add(ctx, b"site,length\n", "empty.csv")
    assert surveys.list_surveys(ctx, saved=False) == []


def test_rename_and_delete(ctx):
    saved = surveys.add(ctx, PASSES, "passes.csv")
    assert surveys.rename(ctx, saved.id, "  Autumn  run ").name == "Autumn run"
    surveys.delete(ctx, saved.id)
    with pytest.raises(NotFound):
        surveys.original(ctx, saved.id)


def test_a_file_over_the_servers_limit_is_refused(ctx):
    small = replace(ctx, settings=ctx.settings.model_copy(update={"max_upload_mb": 1}))
    with pytest.raises(TooLarge, match="1 MB"):
        surveys.upload(small, b"x" * 1_000_001, "big.csv")


@pytest.mark.parametrize("role", ["viewer", "guest"])
def test_surveys_are_closed_below_biologist(ctx, as_role, role):
    saved = surveys.add(as_role("biologist"), PASSES, "passes.csv")
    for service in (surveys.get, surveys.get_reading, surveys.preview, surveys.original, surveys.delete):
        with pytest.raises(Forbidden):
            service(as_role(role), saved.id)
    with pytest.raises(Forbidden):
        surveys.list_surveys(as_role(role))


def test_a_correction_made_while_another_is_being_read_is_kept(ctx):
    draft = surveys.upload(ctx, AMBIGUOUS, "fish.csv")
    overtakers = [{"date-order": "month-first"}]

    def slow(choices):
        if overtakers:
            surveys.answer(ctx, draft.id, overtakers.pop())
        return choices.answered("constant.site", "Upper")

    surveys.amend(ctx, draft.id, slow)
    choices = surveys.get_choices(ctx, draft.id)
    assert (choices.answers, choices.constants) == ({"date-order": "month-first"}, {"site": "Upper"})


def test_files_of_one_new_layout_can_be_saved_at_the_same_time(ctx):
    mapping = Choices(kind="fish", columns={"length": "how big"}, units={"length": "cm"})
    drafts = [surveys.upload(ctx, ODD, "one.csv", mapping) for _ in range(8)]
    with ThreadPoolExecutor(8) as threads:
        assert all(threads.map(lambda draft: surveys.save(ctx, draft.id).saved, drafts))


def test_an_estimate_keeps_no_copy_of_its_survey_and_goes_with_it(ctx):
    survey = surveys.add(ctx, everything.PASSES, "passes.csv")
    estimate = estimates.start(ctx, survey.id, estimates.Request(method="carle-strub"))
    jobs.finish(ctx, estimate.id)
    assert jobs.payload(ctx, estimate.id) is None
    surveys.delete(ctx, survey.id)
    assert {name for name, rows in contents(ctx.db).items() if rows} <= {"audit", "survey_mappings"}
    with pytest.raises(NotFound):
        estimates.list_estimates(ctx, survey.id)


@pytest.mark.parametrize("database_url", [None])
def test_a_deleted_survey_cannot_be_read_from_the_sqlite_file(settings):
    with open_context(settings) as ctx:
        survey = surveys.add(ctx, b"site,length_mm\n" + b"Secret Creek,120\n" * 2000, "fish.csv")
    with open_context(settings) as ctx:
        assert b"Secret Creek" in ctx.db.sqlite_file.read_bytes()
        surveys.delete(ctx, survey.id)
    assert not any(b"Secret Creek" in file.read_bytes() for file in settings.data_dir.iterdir())
