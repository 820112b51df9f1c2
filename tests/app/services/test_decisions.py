import pytest

from app.errors import Conflict, Forbidden, NotFound
from app.services import decisions, jobs, runs, studies
from engine.decision.tools import TOOLS
from engine.errors import InputError
from tests.support.decisions import ADULTS, HOOKING, QUICK, dilemma, hooking_hypotheses


@pytest.fixture
def study_id(ctx):
    return studies.create(ctx, dilemma({"hypotheses": hooking_hypotheses(0.1, 0.9)})).id


def finished(ctx, study, tool):
    job = decisions.start(ctx, study, tool, QUICK[tool])
    assert jobs.wait(ctx, job.id).status == "done"
    return job.id


@pytest.mark.parametrize("database_url", [None])
@pytest.mark.parametrize("tool", TOOLS)
def test_a_stored_result_reads_back_as_the_engine_gave_it(ctx, study_id, tool):
    asked = decisions.request(ctx, finished(ctx, study_id, tool))
    assert decisions.result(ctx, asked) == asked.tool.use(asked.study, asked.options)
    assert jobs.result(ctx, asked.job.id)["summary"].endswith(".")
    assert [name for name in TOOLS if decisions.history(ctx, study_id, name)] == [tool]


def test_a_point_of_the_frontier_becomes_a_regulation_once(ctx, as_role, study_id):
    job_id = finished(ctx, study_id, "search")
    frontier = decisions.result(ctx, decisions.request(ctx, job_id)).frontier
    position = next(at for at, point in enumerate(frontier) if len(point.rules) == 2)
    with pytest.raises(Forbidden):
        decisions.adopt(as_role("viewer"), job_id, position)
    assert [decisions.adopt(ctx, job_id, position) for _ in range(2)] == ["found-1"] * 2
    study = studies.get(ctx, study_id).study
    assert (len(study.regulations), study.regulation("found-1").rules) == (4, frontier[position].rules)
    assert decisions.request(ctx, job_id).is_about(study)
    with pytest.raises(InputError, match="used 2 times"):
        decisions.adopt(ctx, job_id, position, "open")
    with pytest.raises(NotFound):
        decisions.adopt(ctx, job_id, -1)
    changed = studies.edit(ctx, study_id, {HOOKING: 0.3}).study
    assert not decisions.request(ctx, job_id).is_about(changed)


@pytest.mark.parametrize("database_url", [None])
def test_a_study_that_is_not_stored_can_be_searched_but_not_added_to(ctx):
    with pytest.raises(Conflict):
        decisions.adopt(ctx, finished(ctx, dilemma(), "search"), 0)


def test_bad_options_are_refused_before_anything_is_queued(ctx, study_id):
    with pytest.raises(InputError, match="Did you mean “regulation”"):
        decisions.start(ctx, study_id, "steps", {"regulaton": "open"})
    assert not jobs.list_jobs(ctx, study_id)


def test_the_ranking_uses_a_run_until_more_than_the_objectives_change(ctx, study_id):
    assert decisions.rank_study(ctx, study_id).run is None
    run = runs.start(ctx, study_id)
    jobs.wait(ctx, run.id)
    studies.edit(ctx, study_id, {"objectives": [ADULTS]})
    ranked = decisions.rank_study(ctx, study_id)
    assert (ranked.run.id, ranked.ranking.standings[0].regulation) == (run.id, "current")
    studies.edit(ctx, study_id, {"regulations.slot.rules.0.min_mm": 400})
    assert decisions.rank_study(ctx, study_id).run is None
    assert decisions.rank_study(ctx, study_id, run_id=run.id).outdated
