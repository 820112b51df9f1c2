"""The words of the field, kept as data in the TOML files beside this one."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_PLAIN_LETTERS = str.maketrans(
    {
        "ø": "o",
        "æ": "ae",
        "ð": "d",
        "þ": "th",
        "ł": "l",
        "œ": "oe",
        "#": " number ",
        "%": " pct ",
        "/": " per ",
    }
)
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")


@lru_cache(maxsize=20_000)
def tokens(text: str) -> tuple[str, ...]:
    """Words and numbers, in lower case and without accents: "ForkLength_1" is fork, length, 1."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c))
    return tuple(_TOKEN.findall(_CAMEL_HUMP.sub(" ", bare).casefold().translate(_PLAIN_LETTERS)))


def squash(text: str) -> str:
    """The form in which spellings are compared."""
    return "".join(tokens(text))


def entries(text: str) -> list[str]:
    """The items of a comma-separated list in a vocabulary file."""
    return [entry.strip() for entry in text.split(",") if entry.strip()]


@cache
def load(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


@cache
def words(name: str) -> frozenset[str]:
    """A list of words.toml, squashed."""
    return frozenset(squash(word) for word in entries(load("words")[name]))


@cache
def spellings(name: str) -> frozenset[str]:
    """A list of words.toml in which punctuation matters, in lower case."""
    return frozenset(word.casefold() for word in entries(load("words")[name]))


@cache
def meanings(name: str) -> dict[str, str]:
    """A table of words.toml, from each squashed word (or bare symbol) to what it means."""
    table = load("words")[name]
    return {squash(word) or word: meaning for meaning, text in table.items() for word in entries(text)}


def meaning(name: str, text: str) -> str | None:
    return meanings(name).get(squash(text) or text)
