"""Where a survey and an estimate are found."""

from app.dashboard.page import address

ESTIMATES = "/surveys/estimates"


def survey_address(survey_id: str, **query: str | int | None) -> str:
    return address(f"/surveys/{survey_id}", **query)


def estimate_address(estimate_id: str, **query: str | int | None) -> str:
    return address(f"{ESTIMATES}/{estimate_id}", **query)
