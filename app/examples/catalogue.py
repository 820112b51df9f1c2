"""The example studies: every TOML file in the `studies` folder, known by its file name."""

from functools import cache
from pathlib import Path

from engine.errors import InputError
from engine.study import Study, read_study
from engine.study.reading import suggest

_FOLDER = Path(__file__).with_name("studies")


def example_names() -> list[str]:
    """Those that `first.txt` lists, in its order, and then the rest. A first visit opens the first."""
    first = (_FOLDER / "first.txt").read_text(encoding="utf-8").split()
    return first + sorted({path.stem for path in _FOLDER.glob("*.toml")} - set(first))


def example_text(name: str) -> str:
    if name not in example_names():
        raise InputError(f"There is no example “{name}”.", suggest(name, example_names()))
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")


@cache
def load_example(name: str) -> Study:
    return read_study(example_text(name))
