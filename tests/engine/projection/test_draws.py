import numpy as np
import pytest
from scipy import stats

from engine.errors import InputError
from engine.projection import start_projection
from engine.projection.draws import Draws, quantiles
from engine.projection.randomness import uniforms
from engine.projection.recruitment import year_class_strengths
from engine.study import JointDraws, Parameter, add_draws, get_value
from engine.study.metrics import METRIC_INDEX
from tests.support.studies import TROUT, Run, pond, population

SHARES = np.array([0.01, 0.3, 0.5, 0.9])


@pytest.mark.parametrize(
    ("parameter", "reference"),
    [
        ({"distribution": "normal", "sd": 0.3, "lower": 0.2}, stats.truncnorm(-1, 5 / 3, 0.5, 0.3)),
        ({"distribution": "lognormal", "sd": 0.05}, stats.lognorm(0.05, scale=0.5)),
        ({"distribution": "gamma", "sd": 0.025}, stats.gamma(400, scale=0.5 / 400)),
        ({"distribution": "beta", "sd": 0.1}, stats.beta(12, 12)),
        ({"distribution": "uniform", "lower": 0.3, "upper": 0.8}, stats.uniform(0.3, 0.5)),
    ],
)
def test_each_distribution_is_the_one_it_names_within_the_fields_limits(parameter, reference):
    assert quantiles(Parameter(value=0.5, **parameter), SHARES, (0, 1)) == pytest.approx(
        reference.ppf(SHARES)
    )


def test_a_replicate_and_a_year_have_the_same_number_in_any_block():
    whole = uniforms(7, "x", range(50), range(-3, 4))
    assert (uniforms(7, "x", range(20, 35), range(0, 2)) == whole[3:5, 20:35]).all()
    assert (
        len({*whole.ravel(), *uniforms(8, "x", range(50)).ravel(), *uniforms(7, "y", range(50)).ravel()})
        == 450
    )


def test_year_classes_have_mean_one_and_the_stated_correlations():
    recruitment = {"unfished_recruits": 1, "compensation_ratio": 5, "sd": 0.6, "autocorrelation": 0.5}
    stocks = [population(name, recruitment=recruitment) for name in "xy"]
    study = pond(populations=stocks, recruitment_correlation=0.3)
    strengths = year_class_strengths(study.fishery, Draws(study, 1, range(5000)), range(20))
    logs = np.log(strengths)
    assert (strengths.mean(), logs.std(), logs[0].std()) == pytest.approx((1, 0.6, 0.6), abs=0.012)
    assert np.corrcoef(logs[1:].ravel(), logs[:-1].ravel())[0, 1] == pytest.approx(0.5, abs=0.015)
    assert np.corrcoef(logs[:, 0].ravel(), logs[:, 1].ravel())[0, 1] == pytest.approx(0.3, abs=0.015)


@pytest.mark.parametrize(("shared", "correlation"), [(None, 0), ("one guess", 1)])
def test_equal_parameters_are_drawn_apart_unless_they_move_together(shared, correlation):
    survival = {"yearly": {"value": 0.6, "distribution": "beta", "sd": 0.05, "shared": shared}}
    study = pond(populations=[population(name, survival=survival) for name in "xy"])
    drawn = start_projection(study, None, 1, range(2000)).model.life.survival[:, 0]
    assert np.corrcoef(drawn)[0, 1] == pytest.approx(correlation, abs=0.06)


def test_joint_draws_stay_together():
    paths, rows = [f"{TROUT}.growth.linf_mm", f"{TROUT}.growth.k"], [[450, 0.5], [500, 0.4], [550, 0.3]]
    study = add_draws(pond(), JointDraws(name="growth", paths=paths, rows=rows))
    draws = Draws(study, 1, range(100))
    assert np.unique(np.transpose([draws(get_value(study, path)) for path in paths]), axis=0).tolist() == rows


def test_each_replicate_moves_by_its_own_drawn_matrix():
    def movement(leaving):
        return [
            {
                "name": "out",
                "season": "year",
                "shares": {"a": {"a": 1 - leaving, "b": leaving}, "b": {"a": 0.5, "b": 0.5}},
            }
        ]

    paths = [f"fishery.movement.out.shares.a.{to}" for to in "ab"]
    drawn = add_draws(
        pond(areas="ab", movement=movement(0.5)),
        JointDraws(name="m", paths=paths, rows=[[0.9, 0.1], [0.3, 0.7]]),
    )
    found = Run(drawn, seed=1, replicates=20)("catch", 3, slice(None), area="b")
    expected = [
        Run(pond(areas="ab", movement=movement(leaving)))("catch", 3, area="b") for leaving in (0.1, 0.7)
    ]
    assert np.unique(found.round(7)) == pytest.approx(expected)


def test_given_values_must_be_possible():
    with pytest.raises(InputError, match="one a replicate"):
        start_projection(pond(), replicates=range(2), values={f"{TROUT}.survival.yearly": [0.5, 1.5]})


def test_a_history_replays_past_rules_effort_and_year_classes():
    history = {
        "regulations": [{"name": "open"}],
        "starting_share": {"trout": 0.5},
        "years": [
            {"year": 2000},
            {"year": 2001, "regulation": "open", "effort_hours": 100, "recruitment": {"trout": 3}},
        ],
    }
    steep = {f"{TROUT}.recruitment.compensation_ratio": 1e7}  # Recruits are then 1,000 whatever the eggs.
    past = start_projection(pond(steep, history=history)).past[:, :, 0, 0]
    first = np.r_[1000, 500 * 0.6 ** np.arange(1, 6)]
    assert past[:, METRIC_INDEX["effort"]].tolist() == pytest.approx([0, 100])
    assert past[:, METRIC_INDEX["abundance"]] == pytest.approx(
        [first.sum(), 3000 + first[:5].sum() * 0.6 * np.exp(-0.1)]
    )
