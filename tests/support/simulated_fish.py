"""Simulated surveys with a known truth, written fish by fish and apart from the estimators' own arithmetic.

The recovery benchmark, the tests and the shipped samples all come from here.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.projection import start_projection
from engine.study import set_values
from engine.study.metrics import METRIC_INDEX

SEASONS = "migrating: 15 April, wintering: 1 November"
STOCKS = ("chalco", "goat", "milk", "outgroup", "walker")


@dataclass
class Survey:
    rows: pd.DataFrame
    truth: dict
    tables: dict


def gravity_matrix(pulls, stay):
    weights = np.exp(np.asarray(pulls, dtype=float) + stay * np.eye(len(pulls)))
    return weights / weights.sum(axis=1, keepdims=True)


def histories(rng, fish=300, occasions=6, phi=0.75, p=0.6, psi=((1.0,),), group=None):
    """Capture histories of fish tagged on any occasion but the last. `p` may differ by area."""
    psi, rows = np.asarray(psi), []
    p = np.broadcast_to(p, len(psi))
    for tag in range(fish):
        first, area, alive = rng.integers(occasions - 1), rng.integers(len(psi)), True
        for occasion in range(occasions):
            if occasion > first:
                alive = alive and rng.random() < phi
                area = rng.choice(len(psi), p=psi[area])
            seen = occasion == first or (occasion > first and alive and rng.random() < p[area])
            rows.append((f"{group or 'T'}{tag + 1:03}", 2015 + occasion, str(area + 1 if seen else 0), group))
    return pd.DataFrame(rows, columns=["tag", "occasion", "state", "group"])


def open_population(rng, size=600, occasions=7, phi=0.7, p=0.35):
    """Histories of every fish caught, and the number alive on each occasion."""
    alive, born, caught, sizes = list(range(size)), size, {}, []
    for occasion in range(occasions):
        sizes.append(len(alive))
        for fish in np.array(alive)[rng.random(len(alive)) < p]:
            caught.setdefault(fish, set()).add(occasion)
        recruits = rng.poisson(size * (1 - phi))
        alive = [*np.array(alive)[rng.random(len(alive)) < phi], *range(born, born + recruits)]
        born += recruits
    rows = [
        (f"T{fish:04}", 2015 + occasion, str(int(occasion in when)))
        for fish, when in caught.items()
        for occasion in range(occasions)
    ]
    return Survey(pd.DataFrame(rows, columns=["tag", "occasion", "state"]), {"N": sizes, "phi": phi}, {})


def marks_over_years(rng, size=1500, years=6, survival=0.7, p=0.08):
    marked, rows = 0, []
    for year in range(years):
        again, new = rng.binomial(marked, p), rng.binomial(size - marked, p)
        rows.append((2015 + year, new, new + again, again))
        marked = rng.binomial(marked + new, survival)
    return Survey(pd.DataFrame(rows, columns=["occasion", "marked", "caught", "recaptured"]), {"N": size}, {})


def telemetry(rng, fish=169, occasions=11, phi=0.832):
    """Radio-tagged fish in 7 areas over two seasons, at the size of Chudnow's study.

    Fish are heard from 15 April 2011, on up to three days in each season that they are heard at all.
    """
    psi = {
        "migrating": gravity_matrix([0, 0, 0.3, 0.3, 0.3, 1, 2.5], 1.0),
        "wintering": gravity_matrix([0, 0, 1, 1.2, 1, 1.8, 0.8], 1.5),
    }
    p = np.array([0.5, 0.5, 0.6, 0.6, 0.6, 0.8, 0.7])
    starts = [pd.Timestamp(2011 + i // 2, *((11, 1) if i % 2 else (4, 15))) for i in range(occasions + 1)]
    detections, tagging = [], []
    for number in range(fish):
        tag, first = f"BT{number + 1:03}", 2 * rng.integers(occasions // 2)
        area = 6 if rng.random() < 0.78 else rng.integers(2, 6)
        stock, assignment = rng.choice(STOCKS), round(1 - 0.4 * rng.beta(0.6, 2.5), 2)
        tagged = starts[first] + pd.Timedelta(days=int(rng.integers(10, 110)))
        tagging.append((tag, tagged.date().isoformat(), str(area + 1), stock, assignment))
        for occasion in range(first + 1, occasions):
            if rng.random() > phi:
                break
            area = rng.choice(7, p=psi["wintering" if occasion % 2 else "migrating"][area])
            for _ in range(rng.integers(1, 4) * (rng.random() < p[area])):
                time = starts[occasion] + pd.Timedelta(minutes=int(rng.integers(160 * 24 * 60)))
                detections.append((tag, time, f"RX-{area + 1}{rng.choice(['A', 'B'])}"))
    receivers = [(f"RX-{area}{letter}", str(area)) for area in range(1, 8) for letter in "AB"]
    tables = {
        "receivers": pd.DataFrame(receivers, columns=["receiver", "area"]),
        "tagging": pd.DataFrame(tagging, columns=["tag", "date", "area", "stock", "assignment"]),
    }
    rows = pd.DataFrame(detections, columns=["tag", "time", "location"]).sort_values(
        "time", ignore_index=True
    )
    return Survey(rows, {"phi": phi, "p": p, "psi": psi}, tables)


def aged_fish(rng, sizes=(400, 150, 60, 35, 25, 12), cv=0.08):
    rows, truth = [], {}
    for number, size in enumerate(sizes):
        name = f"Stream {number + 1}"
        linf_mm, k, t0 = 620 * rng.lognormal(0, 0.1), 0.26 * rng.lognormal(0, 0.15), rng.normal(0, 0.1)
        truth[name] = {"linf_mm": linf_mm, "k": k, "t0": t0}
        for age in rng.integers(1, 13, size):
            rows.append((name, age, round(linf_mm * (1 - math.exp(-k * (age - t0))) * rng.normal(1, cv))))
    return Survey(pd.DataFrame(rows, columns=["site", "age", "length_mm"]), truth, {})


def redds_per_recruit(linf_mm=620.0, k=0.26, mortality=0.2):
    """Unfished redds for each age-1 recruit, and eggs in a redd, by Chudnow's Table 2.4 with half female."""
    eggs, old_eggs, old_spawners = 0.0, 0.0, 0.0
    for age in range(4, 18):
        length_mm = linf_mm * (1 - math.exp(-k * age))
        alive = math.exp(-mortality * (age - 1)) / (1 - math.exp(-mortality) if age == 17 else 1)
        spawners = alive / (1 + math.exp(-(length_mm - 0.625 * linf_mm) / 40))
        laid = spawners * 1.72e-3 * length_mm**2.31
        eggs += 0.5 * laid
        old_eggs, old_spawners = old_eggs + laid * (age >= 7), old_spawners + spawners * (age >= 7)
    return eggs / (old_eggs / old_spawners), old_eggs / old_spawners


def broods(rng, populations=14, years=7, curve="beverton-holt", typical=20.0, sigma=0.3):
    """Redds and, two years on, age-1 recruits, for `years` broods in each population."""
    shared_years, mortality = rng.normal(0, 0.25, 40), 0.2 * rng.lognormal(0, 0.1)
    rows, truth = [], {"cr_typical": typical, "sigma": sigma, "cr": {}, "r0": {}}
    for number in range(populations):
        name, habitat_km, start = f"Stream {number + 1}", int(rng.integers(20, 120)), int(rng.integers(8))
        cr, r0 = 0.0, 17.64 * habitat_km * rng.lognormal(0, 1)
        while cr <= 1:
            cr = typical * rng.lognormal(0, 1.315)
        truth["cr"][name], truth["r0"][name] = cr, r0
        per_recruit, _ = redds_per_recruit(
            620 * rng.lognormal(0, 0.1), 0.26 * rng.lognormal(0, 0.1), mortality
        )
        redds = np.ceil(r0 * per_recruit * np.exp(rng.uniform(np.log(0.02), np.log(0.6), years + 2)))
        a = cr / per_recruit
        if curve == "ricker":
            median = a * redds * np.exp(-math.log(cr) / (r0 * per_recruit) * redds)
        else:
            median = a * redds / (1 + (cr - 1) / (r0 * per_recruit) * redds)
        recruits = np.ceil(
            median * np.exp(shared_years[start : start + years + 2] + rng.normal(0, sigma, years + 2))
        )
        for i in range(years + 2):
            rows.append((name, 2000 + start + i, redds[i], recruits[i - 2] if i >= 2 else np.nan, habitat_km))
    return Survey(
        pd.DataFrame(rows, columns=["population", "year", "stock", "recruits", "habitat_km"]), truth, {}
    )


def past_counts(rng, study, truth, years, measures, cv=0.15):
    """Observations of a study's own past, with the `truth` set by path and random year classes.

    Returns a table of year, population, measure, scale, value and cv, and the true series by measure.
    """
    study = set_values(study, truth)
    history = study.fishery.history
    strengths = {}
    for stock in study.fishery.populations:
        sd = stock.recruitment.sd.value
        for position in range(len(history.years)):
            path = f"fishery.history.years.{position}.recruitment.{stock.name}"
            strengths[path] = rng.lognormal(-(sd**2) / 2, sd)
    start = start_projection(set_values(study, strengths))
    rows, series = [], {}
    for population, measure, scale in measures:
        true = start.past[:, METRIC_INDEX[measure], start.scopes.index(population), 0]
        series[population, measure] = true
        for year in years:
            seen = (
                true[year - history.years[0].year] * rng.lognormal(0, cv) * (0.02 if scale == "index" else 1)
            )
            rows.append((year, population, measure, scale, float(f"{seen:.4g}"), cv))
    return Survey(
        pd.DataFrame(rows, columns=["year", "population", "measure", "scale", "value", "cv"]), series, {}
    )
