"""Simulated field files to try the Surveys page on. `python -m tests.support.sample_surveys` makes them."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).with_name("surveys")


@dataclass(frozen=True)
class SampleSurvey:
    file: str
    title: str
    description: str


SAMPLES = {
    "electrofishing": SampleSurvey(
        "electrofishing-simulated.xlsx",
        "Electrofishing workbook",
        "Three passes at four sites, a row for each fish, with a title, totals, codes and a few slips.",
    ),
    "ages": SampleSurvey(
        "brook-trout-ages-simulated.csv",
        "Ages and maturity",
        "Brook trout with length, weight, age, maturity and eggs.",
    ),
    "creel": SampleSurvey(
        "creel-simulated.csv",
        "Creel interviews",
        'Start and stop times, a row for each species, and "All fish" rows that would double the catch.',
    ),
    "redds": SampleSurvey(
        "redds-simulated.csv",
        "Redd counts",
        "A column for each year, with years not counted and flagged counts.",
    ),
}
