"""The study as it is fitted: with its history laid out, and without what an earlier fit left in it."""

import hashlib
import json
from typing import Any

from engine.decision.calibration.request import HistoryRequest, Period
from engine.errors import InputError
from engine.study import CURRENT, Study, parse_study, set_values, study_data

FIT_NAME = "Fit to history"
_LEAD_IN_YEARS = 5  # The fish first observed were born before the first observation.


def is_fitted(parameter: Any) -> bool:
    """Whether a parameter, or its plain data, came from a fit to history."""
    source = parameter.get("source", "") if isinstance(parameter, dict) else getattr(parameter, "source", "")
    return source.startswith(FIT_NAME)


def starts_from_a_fit(study: Study) -> bool:
    years = study.fishery.history.years if study.fishery.history else []
    classes = [strength for past in years for strength in past.recruitment.values()]
    return any(map(is_fitted, [*classes, *(joint for each in study.hypotheses for joint in each.draws)]))


def fingerprint(study: Study) -> str:
    """Of all that a fit depends on. Regulations yet to be tried, and objectives, may change freely."""
    data = study_data(study)
    hypotheses = [{**each, "weight": 0, "description": ""} for each in data["hypotheses"]]
    basis = [data["fishery"], hypotheses, study.regulation(CURRENT).model_dump(mode="json")["rules"]]
    text = json.dumps([*basis, study.projection.burn_in_years], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()


def periods_of(study: Study) -> list[Period]:
    """The study's history, a period for each change."""
    periods: list[Period] = []
    for past in study.fishery.history.years if study.fishery.history else []:
        if not periods or (periods[-1].regulation, periods[-1].effort_hours) != (
            past.regulation,
            past.effort_hours,
        ):
            periods.append(
                Period(from_year=past.year, regulation=past.regulation, effort_hours=past.effort_hours)
            )
    return periods


def without_earlier_fit(study: Study) -> Study:
    """The same data must not count twice, so year classes and the hypotheses' own fits are dropped."""
    data = study_data(study)
    for hypothesis in data["hypotheses"]:
        hypothesis["values"] = {p: v for p, v in hypothesis.get("values", {}).items() if not is_fitted(v)}
        hypothesis["draws"] = [joint for joint in hypothesis.get("draws", []) if not is_fitted(joint)]
    data["notes"] = [note for note in data.get("notes", []) if not note.startswith(FIT_NAME)]
    years = study.fishery.history.years if study.fishery.history else []
    kept = {
        f"fishery.history.years.{position}.recruitment": {
            n: p for n, p in past.recruitment.items() if not is_fitted(p)
        }
        for position, past in enumerate(years)
        if any(map(is_fitted, past.recruitment.values()))
    }
    return set_values(parse_study(data), kept)


def with_history(study: Study, request: HistoryRequest) -> Study:
    study = without_earlier_fit(study)
    old = study.fishery.history
    observed = [year for series in request.series for year in series.years]
    first_needed = min(year - series.lag for series in request.series for year in series.years)
    periods = sorted(request.past, key=lambda period: period.from_year) or periods_of(study)
    periods = periods or [Period(from_year=max(first_needed - _LEAD_IN_YEARS, 1800))]
    known_until = [old.years[-1].year] if old and not request.past else []
    last = request.last_year or max(*observed, periods[-1].from_year, *known_until)
    if len({period.from_year for period in periods}) < len(periods):
        raise InputError("Two periods begin in the same year.", "Give each its own first year.", "past")
    if periods[0].from_year > first_needed:
        cause = (
            f"The past begins in {periods[0].from_year}, and the observations need it from {first_needed}."
        )
        raise InputError(cause, "Begin the first period earlier.", "past")
    if last < max(*observed, periods[-1].from_year):
        raise InputError(
            f"Some observations or periods come after {last}.", "Make year 0 later.", "last_year"
        )

    # The study's own regulations come last, so that an edit to one reaches a past that was copied from it.
    regulations = {each.name: each for each in (*(old.regulations if old else ()), *study.regulations)}
    if unknown := [period.regulation for period in periods if period.regulation not in regulations]:
        mend = f"Use one of: {', '.join(regulations)}; or add it on the Regulations page."
        raise InputError(f"There is no regulation “{unknown[0]}”.", mend, "past")
    strengths = {past.year: past.recruitment for past in old.years} if old else {}
    years = []
    for year in range(periods[0].from_year, last + 1):
        period = [each for each in periods if each.from_year <= year][-1]
        rules = {"regulation": period.regulation, "effort_hours": period.effort_hours}
        years.append({"year": year, "recruitment": strengths.get(year, {}), **rules})
    used = dict.fromkeys(period.regulation for period in periods if period.regulation != CURRENT)
    shares = dict(old.starting_share) if old else {}
    for name in study.fishery.population_names:
        if any(
            free.path in (f"fishery.history.starting_share.{n}" for n in (name, "*")) for free in request.free
        ):
            shares.setdefault(name, 1.0)  # type: ignore[arg-type]
    history = {"years": years, "regulations": [regulations[name] for name in used], "starting_share": shares}
    return set_values(study, {"fishery.history": history})
