"""The species templates: every TOML file in the `species` folder, known by its file name."""

import tomllib
from functools import cache
from pathlib import Path

from engine.decision.first_study import Questions, Template, first_study
from engine.errors import InputError
from engine.study import Study, parse_part
from engine.study.reading import suggest

_FOLDER = Path(__file__).with_name("species")


@cache
def templates() -> dict[str, Template]:
    return {
        path.stem: parse_part(Template, tomllib.loads(path.read_text(encoding="utf-8")))
        for path in sorted(_FOLDER.glob("*.toml"))
    }


def study_from_template(name: str, answers: Questions) -> Study:
    if name not in templates():
        raise InputError(f"There is no species template “{name}”.", suggest(name, templates()), "template")
    return first_study(templates()[name], answers)
