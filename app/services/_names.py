"""Short names that people type: of users, tokens, meetings, groups and ballots."""

import unicodedata

from engine.errors import InputError


def tidy(text: str, what: str, longest: int = 80) -> str:
    """The name with its spacing evened out. `what` names it in a refusal."""
    name = " ".join(unicodedata.normalize("NFC", text).split())
    if not folded(name):
        raise InputError(f"The {what} is empty.", "Type one.")
    if len(name) > longest:
        raise InputError(f"The {what} is too long.", f"Use at most {longest} characters.")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise InputError(f"The {what} holds a character that cannot be shown.", "Type it again.")
    return name


def folded(name: str) -> str:
    """The same for two names that differ only in case, spacing or invisible characters."""
    seen = "".join(letter for letter in name if unicodedata.category(letter) != "Cf")
    return " ".join(unicodedata.normalize("NFKC", seen).casefold().split())
