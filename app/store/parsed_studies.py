"""The last few studies that were checked. Checking takes a while, and one edit asks for it several times."""

from threading import Lock
from typing import Any

from app import jsontext
from engine.study import Study, parse_study, study_data

MOST_KEPT = 32

_kept: dict[bytes, Study] = {}
_keeping, _parsing = Lock(), Lock()


def study_from(data: dict[str, Any]) -> Study:
    key = jsontext.dumps(data)
    if (study := _kept.get(key)) is None:
        with _parsing:  # Callbacks that ask at the same moment share one check.
            study = _kept.get(key) or parse_study(jsontext.loads(key))
            _keep(key, study)
    return study


def data_of(study: Study) -> dict[str, Any]:
    """The study as it is stored. `study_from` will give it back with no second check."""
    data = study_data(study)
    _keep(jsontext.dumps(data), study)
    return data


def _keep(key: bytes, study: Study) -> None:
    with _keeping:
        _kept[key] = study
        if len(_kept) > MOST_KEPT:
            del _kept[next(iter(_kept))]
