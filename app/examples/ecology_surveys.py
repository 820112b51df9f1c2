"""The worked example of each ecological method: a survey file, and the options that suit it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).with_name("ecology")


@dataclass(frozen=True)
class WorkedExample:
    """`tables` names the file of each further table, by its name, which is also its kind."""

    file: str
    kind: str
    title: str
    origin: str
    simulated: bool = True
    options: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)


_OUTAGE = {"outages": ["1974-06-17/1974-07-18"]}
_TRAP = "spawn-creek-trap-simulated.csv"
_CODROY = WorkedExample(
    "little-codroy-counts-simulated.csv",
    "counts",
    "Little Codroy River salmon parr",
    "Simulated from the mean count and response that Talbot prints for each station.",
)
_REACHES = WorkedExample(
    "kananaskis-reaches-simulated.csv",
    "reaches",
    "Rocky Mountain stream reaches",
    "Simulated from Paul's equations for Kananaskis Country. The places and the stocking are made up.",
)

EXAMPLES = {
    "crowding-survival": WorkedExample(
        "eunice-creek-juveniles-simulated.csv",
        "fish",
        "Eunice Creek bull trout",
        "Fifteen years, simulated from curves close to Paul's lines for Eunice Creek.",
    ),
    "crowding-growth": WorkedExample(
        "smith-dorrien-enclosures-simulated.csv",
        "fish",
        "Smith-Dorrien Creek enclosures",
        "Tagged bull trout in six enclosures, simulated with Paul's zero-growth density of 7,926.",
    ),
    "drop": WorkedExample(
        "eunice-creek-spawners-simulated.csv",
        "counts",
        "Eunice Creek spawners",
        "Simulated from a healthy stock of the delay model, so the drop in it is only a cycle.",
    ),
    "seasonal-growth": WorkedExample(
        "prairie-creek-tags-simulated.csv",
        "fish",
        "Prairie Creek bull trout",
        "Simulated tag recaptures, with growth that peaks in July and stops in winter, as Paul found.",
    ),
    "production": WorkedExample(
        "spawn-creek-cohorts.csv",
        "cohorts",
        "Spawn Creek trout, 1973 and 1974",
        "Published: Bernard's Tables 11 to 13, 17 to 19 and 27. The trap has his totals on simulated dates.",
        simulated=False,
        options=_OUTAGE,
        tables={"trap": _TRAP},
    ),
    "migration": WorkedExample(
        _TRAP,
        "trap",
        "Spawn Creek trap, 1974",
        "The totals of Bernard's Table 23, on dates simulated from the runs that he describes.",
        options=_OUTAGE,
    ),
    "site-response": _CODROY,
    "taylor": _CODROY,
    "growth-density": WorkedExample(
        "little-codroy-lengths-simulated.csv",
        "fish",
        "Little Codroy River salmon parr",
        "Simulated lengths at Talbot's stations, with an assumed effect at every scale.",
    ),
    "presence": _REACHES,
    "stocking-test": _REACHES,
    "missed-fish": _REACHES,
    "habitat-axes": _REACHES,
}
