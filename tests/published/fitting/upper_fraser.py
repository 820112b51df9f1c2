"""Fits what Chudnow does not print to her Tables 4.4 and 4.5, on the study as she appears to have run it.

Run `python -m tests.published.fitting.upper_fraser` to fit again and rewrite that study and the example.
"""

import numpy as np
from scipy.optimize import least_squares

from engine.decision import simulate
from engine.study import read_study, set_values
from tests.published.fitting.files import EXAMPLES, REPOSITORY, rewrite

AS_PRINTED = REPOSITORY / "tests" / "published" / "upper-fraser-as-printed.toml"
# By regulation, under keep-0.25, keep-0.5, keep-0.75 and expected. Risks are the mean of the five stocks'
# rows.
PRINTED = {
    "satisfaction": {
        "current": (0.579, 0.398, 0.194, 0.393),
        "bag-3": (0.491, 0.430, 0.370, 0.430),
        "bag-1": (0.555, 0.489, 0.429, 0.491),
        "one-over-50": (0.556, 0.488, 0.430, 0.491),
        "one-over-50-closure": (0.641, 0.546, 0.452, 0.546),
    },
    "p_spr_below": {
        "current": (0.892, 0.700, 0.260, 0.638),
        "bag-3": (0.987, 0.975, 0.931, 0.967),
        "bag-1": (0.978, 0.941, 0.745, 0.901),
        "one-over-50": (0.978, 0.939, 0.750, 0.902),
        "one-over-50-closure": (0.785, 0.675, 0.547, 0.671),
    },
}
FAIR_MISS = {"satisfaction": 0.025, "p_spr_below": 0.05}
# First guess, least and most.
UNKNOWN = {
    "recruits a stock": (7, 1, 100),
    "spread of stock size": (0.2, 0.02, 1),
    "response rate": (0.8, 0.1, 1),
    "other effort": (20, 1, 100),
    "effort in area 7": (1000, 300, 3000),
    "fish in area 7 for one in area 6": (1, 0.5, 2),
    "fish in area 3 for one in area 6": (0.1, 0.05, 0.6),
    "share that stay put": (0.5, 0.05, 0.9),
}


def as_values(trial):
    recruits, spread, response, other, effort_7, fish_7, fish_3, stay = trial
    # The text has next to no fish in the lakes, and area 5 much like 3 and 4.
    settled = np.array([0.005, 0.005, fish_3, fish_3, fish_3, 1, fish_7])
    shares = stay * np.eye(7) + (1 - stay) * settled / settled.sum()
    return {
        "fishery.populations.*.recruitment.unfished_recruits.value": recruits,
        "fishery.populations.*.recruitment.unfished_recruits.sd": spread,
        "fishery.anglers.response_rate.value": response,
        "fishery.areas.*.other_effort_hours.value": other,
        "fishery.areas.7.effort_hours.value": effort_7,
    } | {
        f"fishery.movement.*.shares.{origin + 1}.{to + 1}": shares[origin, to]
        for origin, to in np.ndindex(7, 7)
    }


def departures(results):
    return [
        (results.figure(metric, regulation, hypothesis).value - printed) / FAIR_MISS[metric]
        for metric, table in PRINTED.items()
        for regulation, row in table.items()
        for hypothesis, printed in zip([*results.hypotheses, "expected"], row, strict=True)
    ]


def fit(replicates=200):
    study = read_study(AS_PRINTED.read_bytes())
    guess, least, most = np.log(list(UNKNOWN.values())).T

    def misfit(logs):
        # Another seed than the study's own, so that the test of the table does not reuse the fit's luck.
        return departures(simulate(set_values(study, as_values(np.exp(logs))), replicates, seed=2))

    def slopes(logs):  # Risks move in small jumps, so the step is wide.
        here, steps = np.array(misfit(logs)), np.where(logs + 0.02 > most, -0.02, 0.02)
        return np.transpose([(misfit(logs + step) - here) / step.sum() for step in np.diag(steps)])

    found = least_squares(misfit, guess, slopes, bounds=(least, most), ftol=0.005, max_nfev=20)
    print(dict(zip(UNKNOWN, np.exp(found.x).round(3).tolist(), strict=True)))
    return {
        path: float(f"{value:.3g}" if value > 1 else f"{value:.4f}")
        for path, value in as_values(np.exp(found.x)).items()
    }


if __name__ == "__main__":
    fitted = fit()
    for file in (AS_PRINTED, EXAMPLES / "upper-fraser.toml"):
        rewrite(file, fitted)
