"""Small studies with a choice to make."""

from engine.study import set_values
from tests.support.studies import TROUT, pond

HARVEST = {"name": "Harvest", "metric": "harvest", "direction": "maximize"}
ADULTS = {"name": "Adults", "metric": "adults", "direction": "maximize"}
HOOKING = f"{TROUT}.angling.hooking_mortality"
NOISY = {f"{TROUT}.recruitment.sd": 0.6, "projection.replicates": 40}
LEVERS = [
    {"name": "Bag", "rule": {"kind": "bag"}, "vary": {"limit": [0, 1, 3]}, "optional": False},
    {"name": "Size", "rule": {"kind": "length"}, "vary": {"min_mm": [0, 200, 300], "max_mm": ["none", 300]}},
]
QUICK = {
    "search": {},
    "steps": {"replicates": 3},
    "map": {"replicates": 3, "steps": 3, "regulation": "slot"},
    "effort": {"replicates": 3, "regulations": ["open"]},
    "per-recruit": {"regulation": "slot"},
    "tornado": {"replicates": 3},
    "information": {"replicates": 3, "levels": 3},
}


def dilemma(values=None, **regulations):
    """The pond under catch-and-release, with harvest set against adults. Each keyword is a regulation."""
    regulations = regulations or {"open": [], "slot": [{"kind": "length", "min_mm": 300}]}
    named = {"current": [{"kind": "release"}]} | regulations
    study = pond(
        {
            "regulations": [{"name": name, "rules": rules} for name, rules in named.items()],
            "objectives": [HARVEST, ADULTS],
            "search": {"levers": LEVERS, "replicates": 4},
            HOOKING: 0.1,
        }
    )
    return set_values(study, values) if values else study


def hooking_hypotheses(*values, weights=None):
    return [
        {"name": f"hooking-{value}", "weight": weight, "values": {HOOKING: value}}
        for value, weight in zip(values, weights or [1] * len(values), strict=True)
    ]
