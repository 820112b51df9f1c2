"""The example studies that answer a question of the Ecology page, and what to look at in each."""

from dataclasses import dataclass

from engine.ecology import questions
from engine.ecology.contrasts import View


@dataclass(frozen=True)
class WorkedStudy:
    """`regulation` is the one that the opening sentence is about."""

    title: str
    question: str
    regulation: str
    views: tuple[View, ...]


STUDIES = {
    "eunice-creek": WorkedStudy(
        "With and without crowding",
        questions.CROWDING,
        "release",
        (View("adult bull trout", "adults"), View("fish kept", "harvest")),
    ),
    "quirk-creek-competition": WorkedStudy(
        "Quirk Creek with competition",
        questions.BALANCE,
        "suppression",
        (View("adult cutthroat trout", "adults", "cutthroat"), View("adult bull trout", "adults", "bull")),
    ),
    "spawn-creek": WorkedStudy(
        "What the creek is worth to anglers",
        questions.TRIBUTARY,
        "creek-lost",
        (
            View("fish caught in the river", "catch", area="logan-river"),
            View("creek-born adults", "adults", "creek-born"),
        ),
    ),
    "little-codroy": WorkedStudy(
        "Where a decline would show",
        questions.HABITAT,
        "double-effort",
        (
            View("young salmon in marginal habitat", "abundance", area="marginal-habitat"),
            View("young salmon in primary habitat", "abundance", area="primary-habitat"),
        ),
    ),
}
