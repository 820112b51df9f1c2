"""Writes fitted values back into study files, and leaves the rest of each file as it is."""

from pathlib import Path

import tomlkit

from engine.study import find, read_study

REPOSITORY = Path(__file__).parents[3]
EXAMPLES = REPOSITORY / "app" / "examples" / "studies"


def rewrite(file, values):
    """`values` maps paths to numbers. A parameter's path ends in `.value`."""
    text = file.read_text(encoding="utf-8")
    study, document = read_study(text), tomlkit.parse(text)
    for path, value in values.items():
        for place in find(study, path):
            holder = document
            for step in place.steps[:-1]:
                holder = holder[step]
            holder[place.steps[-1]] = value
    text = tomlkit.dumps(document)
    read_study(text)
    file.write_text(text, encoding="utf-8")
