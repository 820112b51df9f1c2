"""How long work is handed out, so that the engine need not know who runs it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")


class Mapper(Protocol):
    """Applies a pure, importable function to picklable tasks, and yields the answers in the tasks' order.

    `share` is the part of the whole piece of work that this call stands for; it drives progress bars.
    """

    def __call__(
        self, function: Callable[[Task], Answer], tasks: Sequence[Task], *, share: float = 1.0
    ) -> Iterator[Answer]: ...


def in_process(
    function: Callable[[Task], Answer], tasks: Sequence[Task], *, share: float = 1.0
) -> Iterator[Answer]:
    """The default mapper: one task after another, here."""
    return map(function, tasks)
