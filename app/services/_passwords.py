"""Passwords, hashed with Argon2id."""

import secrets
import unicodedata
from functools import cache
from threading import BoundedSemaphore

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from engine.errors import InputError

SHORTEST, LONGEST = 12, 200

hasher = PasswordHasher()
_turns = BoundedSemaphore(2)  # Each hash takes 64 MB, so a rush of logins must queue.


def hashed(password: str, name: str) -> str:
    """The hash of a new password, which must be good enough."""
    if not SHORTEST <= len(password) <= LONGEST:
        mend = f"Use {SHORTEST} to {LONGEST} characters. A few unrelated words work well."
        raise InputError(f"The password is too {'short' if len(password) < SHORTEST else 'long'}.", mend)
    if password.casefold() == name.casefold() or len(set(password)) < 5:
        raise InputError("The password is too easy to guess.", "A few unrelated words work well.")
    with _turns:
        return hasher.hash(_encoded(password))


def matches(stored: str | None, password: str) -> bool:
    """Takes as long with no stored hash, so that the wait does not tell which names exist."""
    with _turns:
        try:
            return hasher.verify(stored or _decoy(), _encoded(password))
        except VerificationError:
            return False


@cache
def _decoy() -> str:
    return hasher.hash(secrets.token_bytes())


def _encoded(password: str) -> bytes:
    return unicodedata.normalize("NFKC", password).encode(errors="replace")
