import json

import pytest


def flags(fecundity=1000, adult=0.9, years=5, juvenile=0.007, crowding=0.0005):
    return (
        *("cycles", "--fecundity", fecundity, "--adult-mortality", adult, "--juvenile-years", years),
        *("--juvenile-mortality", juvenile, "--crowding", crowding),
    )


def test_cycles_prints_the_public_json(cli):
    expected = {
        "equilibrium_adults": 3.919,
        "stable": False,
        "min_adults": 2.061,
        "max_adults": 6.899,
        "period_years": 6.264,
    }
    assert json.loads(cli(*flags(), "--json").stdout) == pytest.approx(expected, abs=5e-4)
    assert "between 2.06 and 6.90 adults every 6.26 years" in cli(*flags()).stdout


def test_a_stable_stock_has_no_period(cli):
    answer = json.loads(cli(*flags(750, 0.7, 4, 0.07), "--json").stdout)
    assert answer["stable"] is True and answer["period_years"] is None
    assert answer["min_adults"] == answer["max_adults"] == pytest.approx(7.794, abs=5e-4)


def test_a_stock_that_dies_out_is_explained_beside_its_json(cli):
    done = cli(*flags(fecundity=0.5), "--json")
    assert done.exit_code == 0 and "dies out" in done.stderr
    assert json.loads(done.stdout)["equilibrium_adults"] == 0


@pytest.mark.parametrize("bad", [-1, 0, "nan", "inf"])
def test_a_bad_number_is_refused_by_its_flag(cli, bad):
    done = cli(*flags(adult=bad))
    assert (done.exit_code, done.stdout) == (2, "")
    assert "--adult-mortality" in done.stderr


def test_models_are_listed_described_and_run(cli):
    assert "regime-map" in cli("ecology").stdout
    assert "hooking_mortality" in cli("ecology", "competitors", "--describe").stdout
    assert "The invaders win" in cli("ecology", "competitors", "--option", "effort=0").stdout
    done = cli("ecology", "stability-map", "--option", "size=5", "--workers", 1, "--json")
    assert len(json.loads(done.stdout)["charts"][0]["layers"][0]["z"]) == 5
    assert cli("ecology", "competitors", "--option", "efort=0").exit_code == 2
