"""The one error that every front shows to the user as it is."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault in the input: what is wrong, how to mend it, and the field it is in."""

    cause: str
    mend: str = ""
    field: str = ""

    def __str__(self) -> str:
        place = f"{self.field}: " if self.field else ""
        return f"{place}{self.cause} {self.mend}".strip()


class InputError(ValueError):
    """Input that is bad or ambiguous. `problems` lists every fault found, the first one first."""

    def __init__(self, cause: str, mend: str = "", field: str = "", more: Sequence[Problem] = ()) -> None:
        super().__init__(cause, mend, field, tuple(more))  # These arguments let it cross between processes.
        self.cause, self.mend, self.field = cause, mend, field
        self.problems = (Problem(cause, mend, field), *more)

    @classmethod
    def of(cls, problems: Sequence[Problem]) -> "InputError":
        first, *more = problems
        return cls(first.cause, first.mend, first.field, more)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)
