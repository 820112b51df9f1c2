"""Tags, sites and other labels: their spelling and their order."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

_BLANKS = ("", "na", "n/a", "nan", "nat", "null", "none", "-", "<na>")


def as_text(column: pd.Series) -> pd.Series:
    """Cells as trimmed text, blanks as NaN. A spreadsheet's 6247.0 is the label 6247."""
    position, distinct = pd.factorize(column)
    texts = [unicodedata.normalize("NFKC", str(cell)).strip() for cell in distinct]
    cleaned = [np.nan if t.casefold() in _BLANKS else re.sub(r"^(-?\d+)\.0$", r"\1", t) for t in texts]
    return pd.Series(np.array([*cleaned, np.nan], dtype=object)[position], column.index, dtype="str")


def as_names(column: pd.Series) -> pd.Series:
    """As `as_text`, and names that differ only in capitals or a final stop take their commonest spelling."""
    text, spellings = as_text(column), dict[str, str]()
    names = text.value_counts().index
    return text.map({n: spellings.setdefault(n.casefold().rstrip("."), n) for n in names}).astype("str")


def natural_key(name: str) -> list[tuple[int, int, str]]:
    """Sorts S2 before S10."""
    parts = re.findall(r"[0-9]+|[^0-9]+", name.casefold())
    return [(0, int(part), "") if part[0] in "0123456789" else (1, 0, part) for part in parts]


def coded(names: Iterable[str]) -> tuple[np.ndarray, tuple[str, ...]]:
    """Each name's position among the distinct names, and those names in natural order."""
    found = pd.Index(list(names))
    distinct = tuple(sorted(map(str, found.unique()), key=natural_key))
    return pd.Index(distinct).get_indexer(found), distinct
