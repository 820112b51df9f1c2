"""Refusals that are not about the input's content. Every front shows them as it shows an InputError."""

from engine.errors import InputError


class Refusal(InputError):
    status = 400


class Unauthenticated(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class TooLarge(Refusal):
    status = 413


class TooMany(Refusal):
    status = 429


class Unavailable(Refusal):
    """The database or the disk has failed for now. The same request may work later."""

    status = 503
