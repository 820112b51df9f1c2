"""An age or a life stage written beside the species, as in "Öring 0+" and "Salmon parr"."""

import math
import re

import numpy as np

from app.intake import cells, species
from app.intake.findings import Findings
from app.intake.spread_headers import STAGE
from app.intake.table import Column
from app.intake.vocabulary import squash, words

_STAGED = re.compile(r"(.+?)[ ,_(]*((?:[<>≥]=? ?)?\d{1,2}\+{1,2}|(?<![^ ,_(])(?:[Aa]ge[ -]?\d{1,2}|\w+))\)?")


def _parted(text: str) -> tuple[str, str]:
    match = _STAGED.fullmatch(text) if len(text) < 60 else None
    if match and species.is_species(match[1]) and not species.by_name(re.sub("[()]", " ", text)):
        stage = match[2]
        is_age = "+" in stage or (stage.lower().startswith("age") and cells.age(stage) is not None)
        if is_age or squash(stage) in words("stages"):
            return match[1], stage
    return text, ""


def _age(stage: str) -> str:
    """Nothing for an open class such as ">0+"."""
    age = cells.age(stage) if stage and "++" not in stage else None
    return "" if age is None or math.isnan(age) else f"{age:g}"


def split_stages(sources: dict[str, Column], findings: Findings) -> dict[str, Column]:
    """The columns of species, stage and age that replace a column of species with stages in it."""
    column = sources.get("species")
    if column is None or STAGE in sources:
        return {}
    corrected = {squash(text) for text in findings.choices.species}
    parts = [(text, "") if squash(text) in corrected else _parted(text) for text in column.texts]
    names, stages = [name for name, _ in parts], [stage for _, stage in parts]
    if not any(stages):
        return {}
    findings.note(f'The ages or stages in "{column.header}" are in "stage". Group by it to keep them apart.')
    texts = {"species": names, STAGE: stages}
    if "age" not in sources and any(ages := [_age(stage) for stage in stages]):
        texts["age"] = ages
    return {
        role: Column.of(
            column.header if role == "species" else f"{role} in {column.header}",
            np.array(values, object)[column.codes],
        )
        for role, values in texts.items()
    }
