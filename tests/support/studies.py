"""Made-up studies for tests: one simple enough to work out by hand, and one that uses everything at once."""

from copy import deepcopy

from engine.projection import project, start_projection
from engine.study import Regulation, parse_part, parse_study, set_values
from engine.study.metrics import METRIC_INDEX

TROUT = "fishery.populations.trout"


def population(name="trout", species="trout", **changes):
    """Lengths are 500 (1 - exp(-0.4 age)): 165, 275, 349, 399, 432, 455. Every fish is fully vulnerable."""
    return {
        "name": name,
        "species": species,
        "last_age": 6,
        "growth": {"linf_mm": 500, "k": 0.4, "cv": 0},
        "survival": {"yearly": 0.6},
        "maturity": {"by_age": [0, 0, 0, 1]},
        "fecundity": {"a": 0.001, "b": 2.4},
        "recruitment": {"unfished_recruits": 1000, "compensation_ratio": 8},
        "angling": {
            "catchability": 0.001,
            "vulnerable_l50_mm": 1,
            "vulnerable_spread_mm": 0.01,
            "hooking_mortality": 0,
        },
    } | changes


def pond(values=None, *, current=({"kind": "closure"},), areas=("a",), populations=None, **fishery):
    """Nothing is random. Closed until year 0, so year 1 meets the unfished stock with 500 hours an area."""
    study = parse_study(
        {
            "name": "Pond",
            "projection": {"years": 5, "burn_in_years": 3, "replicates": 1},
            "fishery": {
                "areas": [{"name": name, "effort_hours": 500} for name in areas],
                "populations": populations or [population()],
                "growth_groups": 1,
            }
            | fishery,
            "regulations": [{"name": "current", "rules": list(current)}],
        }
    )
    return set_values(study, values) if values else study


class Run:
    """One regulation, projected and read by name."""

    def __init__(self, study, *rules, seed=None, replicates=1):
        self.start = start_projection(study, None, seed, range(replicates), full_cross=True)
        regulation = parse_part(Regulation, {"name": "tested", "rules": list(rules)})
        set_values(study, {"regulations": [study.regulation("current"), regulation]})  # Refuses bad rules.
        self.trajectory = project(self.start, regulation)

    def __call__(self, metric, year=1, replicate=0, **scope):
        return self.trajectory.series[year, METRIC_INDEX[metric], self.start.scopes.index(**scope), replicate]

    def years(self, metric, replicate=0, **scope):
        return self(metric, slice(None), replicate, **scope)


def _uncertain(value, sd, distribution="normal"):
    return {"value": value, "distribution": distribution, "sd": sd}


_WATERSHED = {
    "name": "Watershed",
    "projection": {"years": 6, "burn_in_years": 4, "replicates": 3},
    "fishery": {
        "growth_groups": 3,
        "recruitment_correlation": 0.4,
        "areas": [
            {"name": "lake", "effort_hours": _uncertain(300, 30), "other_effort_hours": 40, "surface_ha": 3},
            {"name": "river", "effort_hours": 200, "other_effort_hours": 10, "catchability_scale": 1.5},
            {"name": "creek", "effort_hours": 60, "surface_ha": 0.4},
        ],
        "seasons": [
            {"name": "winter", "starts": "11-15", "fished": False},
            {"name": "spring", "starts": "04-01"},
            {"name": "summer", "starts": "07-01"},
        ],
        "anglers": {
            "effort": "responsive",
            "response_rate": 0.6,
            "trip_hours": 3,
            "noncompliance": 0.08,
            "hyperstability": 0.8,
            "catch_clumping": 1.7,
            "effort_by_month": [1, 1, 1, 2, 4, 6, 8, 8, 5, 3, 1, 1],
            "types": [
                {"name": "local", "share": 0.7, "keep_weight": 0.7, "quit_below": 0.1},
                {"name": "guided", "share": 0.3, "skill": 1.6, "harvest_taste": 0.4, "keep_weight": 0.1},
            ],
        },
        "movement": [
            {
                "name": "down",
                "season": "winter",
                "shares": {
                    "creek": {"creek": 0.5, "river": 0.3, "lake": 0.2},
                    "river": {"river": 0.7, "lake": 0.3},
                },
            },
            {
                "name": "up",
                "season": "summer",
                "populations": ["north", "south"],
                "from_age": 3,
                "shares": {
                    "lake": {"lake": 0.5, "creek": 0.5},
                    "river": {"lake": 0.1, "river": 0.3, "creek": 0.6},
                },
            },
            {
                "name": "drift",
                "season": "spring",
                "shares": {"lake": {"lake": 0.7, "river": 0.2, "creek": 0.1}},
            },
        ],
        "populations": [
            population(
                "north",
                "char",
                first_age=2,
                last_age=7,
                growth={"linf_mm": 620, "k": 0.3, "t0": 0.2},
                survival={"yearly": _uncertain(0.7, 0.04, "beta"), "by_age": {2: 0.5}},
                maturity={"l50_mm": 380},
                fecundity={"a": 0.002, "b": 2.3, "skipped_spawning": 0.2},
                spawning={"areas": ["creek"]},
                recruitment={
                    "unfished_recruits": 400,
                    "compensation_ratio": _uncertain(12, 0.4, "lognormal"),
                    "sd": 0.5,
                    "autocorrelation": 0.3,
                    "areas": {"creek": 0.8, "river": 0.2},
                },
                angling={
                    "unfished_catch_per_trip": 1.2,
                    "reference_area": "river",
                    "vulnerable_l50_mm": 260,
                    "hooking_mortality": 0.1,
                    "mistaken_for": "trout",
                    "mistaken_share": 0.15,
                },
            ),
            population(
                "south",
                "char",
                last_age=5,
                growth={"linf_mm": 540, "k": 0.35, "cv": 0.12},
                spawning={"areas": ["creek", "river"], "timing": "before_fishing"},
                recruitment={"curve": "ricker", "unfished_recruits": 600, "compensation_ratio": 5, "sd": 0.3},
                angling={"catchability": 0.0015, "vulnerable_l50_mm": 240, "hooking_mortality": 0.07},
            ),
            population(
                last_age=4,
                plus_group=True,
                growth={"linf_mm": 360, "k": 0.5},
                maturity={"by_age": [0, 0, 0.5, 1]},
                fecundity={"form": "line", "a": -819, "b": 7},
                spawning={"season": "spring", "hatch": "same_year"},
                recruitment={"most_recruits": 2000, "eggs_for_half": 40000, "sd": 0.4},
                angling={
                    "catchability": _uncertain(0.002, 0.0003, "gamma"),
                    "vulnerable_l50_mm": 180,
                    "voluntary_release": 0.25,
                    "trophy_mm": 300,
                },
            ),
        ],
    },
    "regulations": [
        {
            "name": "current",
            "rules": [
                {"kind": "bag", "species": ["char"], "limit": 1, "areas": ["lake", "river"]},
                {"kind": "length", "species": ["char"], "min_mm": 400, "areas": ["lake", "river"]},
                {"kind": "release", "areas": ["creek"]},
            ],
        },
        {
            "name": "booklet",
            "rules": [
                {"kind": "bag", "limit": 3, "areas": ["lake"]},
                {"kind": "length", "species": ["char"], "min_mm": 300, "max_mm": 450, "areas": ["lake"]},
                {"kind": "length", "species": ["trout"], "min_mm": 220, "max_mm": 300, "protected": True},
                {"kind": "release", "species": ["char"], "first_day": "09-01", "last_day": "10-31"},
                {"kind": "closure", "areas": ["creek"], "share": 0.75, "displaced": 0.6},
                {
                    "kind": "open",
                    "areas": ["river"],
                    "first_day": "06-16",
                    "last_day": "10-15",
                    "displaced": 0.3,
                },
                {
                    "kind": "gear",
                    "name": "no bait",
                    "catchability_scale": 0.7,
                    "hooking_scale": 0.4,
                    "from_year": 3,
                },
                {"kind": "effort_cap", "areas": ["lake", "river"], "hours": 700},
            ],
        },
        {
            "name": "agency",
            "rules": [
                {"kind": "kill", "species": ["trout"], "areas": ["creek"]},
                {"kind": "effort", "areas": ["creek"], "hours": 250, "to_year": 4},
                {"kind": "effort", "areas": ["river"], "scale": 0.5},
                {"kind": "quota", "species": ["char"], "areas": ["lake", "river"], "fish": 60},
                {"kind": "removal", "species": ["trout"], "share": 0.3, "min_mm": 150, "areas": ["river"]},
                {
                    "kind": "stocking",
                    "population": "south",
                    "fish": 120,
                    "age": 2,
                    "survival": 0.5,
                    "from_year": 5,
                },
                {"kind": "habitat", "populations": ["north"], "change": 0.3, "trend": -0.05, "from_year": 2},
            ],
        },
    ],
    "hypotheses": [
        {"name": "usual", "weight": 3},
        {"name": "frail", "weight": 1, "values": {"fishery.populations.*.angling.hooking_mortality": 0.2}},
    ],
}


def watershed(values=None):
    study = parse_study(deepcopy(_WATERSHED))
    return set_values(study, values) if values else study


# Values for `watershed` that each take the projection down another path.
_STOCKS = "fishery.populations"
VARIANTS = {
    "trophy seekers": {"fishery.anglers.types.guided.trophy_weight": 3},
    "chudnow": {
        "fishery.anglers.trip_quality": "chudnow",
        "fishery.anglers.catch_clumping": None,
        "fishery.anglers.satisfaction_over_areas": "sum",
        "fishery.growth_groups": 1,
    },
    "fixed effort, uncertain growth": {
        "fishery.anglers.effort": "fixed",
        "fishery.anglers.hyperstability": 1,
        "fishery.growth_groups": 2,
        f"{_STOCKS}.north.growth.linf_mm": {"value": 620, "distribution": "normal", "sd": 30},
    },
    "crowding": {
        "fishery.growth_groups": 2,
        f"{_STOCKS}.south.crowding": {
            "last_juvenile_age": 2,
            "survival_slope": 1e-4,
            "survival_slope_by_age": {2: 5e-5},
            "no_growth_density": 20000,
            "competitors": {"trout": 0.7},
        },
        f"{_STOCKS}.trout.crowding": {
            "last_juvenile_age": 1,
            "survival_slope": 2e-4,
            "competitors": {"south": 1.3},
        },
    },
}
