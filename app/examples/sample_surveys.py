"""Simulated field files to try the Surveys page on. Scripts in tests/support make them."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).with_name("surveys")


@dataclass(frozen=True)
class SampleSurvey:
    file: str
    title: str
    description: str
    is_survey: bool = True  # Otherwise it is a further table, which a method takes beside a survey.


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
    "detections": SampleSurvey(
        "detections-simulated.csv", "Radio-tag detections", "169 bull trout over five years in 7 areas."
    ),
    "histories": SampleSurvey(
        "capture-histories-simulated.csv",
        "Capture histories",
        "Seven years of an open population, a column for each year.",
    ),
    "marks-over-years": SampleSurvey(
        "marks-over-years-simulated.csv",
        "Marks added over years",
        "Six years of marking among 1,500 fish. Enter a survival of 0.7. By chance, as one time in 20, "
        "the interval just misses the truth.",
    ),
    "redds-and-recruits": SampleSurvey(
        "redds-and-recruits-simulated.csv",
        "Redds and recruits",
        "14 streams; recruits are counted two years after the redds.",
    ),
    "growth-by-stream": SampleSurvey(
        "aged-fish-simulated.csv", "Aged fish from six streams", "From 12 to 400 fish a stream."
    ),
    "receivers": SampleSurvey(
        "receivers-simulated.csv",
        "Receivers",
        "The area of each receiver, for the detections.",
        is_survey=False,
    ),
    "tagging": SampleSurvey(
        "tagging-simulated.csv",
        "Tagging list",
        "When and where each fish was tagged, for the detections.",
        is_survey=False,
    ),
    "past": SampleSurvey(
        "quirk-creek-past-simulated.csv",
        "Quirk Creek's past",
        "A series to fit the example study to.",
        is_survey=False,
    ),
}
