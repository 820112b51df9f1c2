"""Which methods a survey has the columns for."""

from collections.abc import Sequence

from engine.estimators.declaration import Method
from engine.estimators.sample import Sample
from engine.estimators.wording import column_words


def suited(methods: Sequence[Method], survey: Sample) -> list[tuple[Method, str]]:
    """Each method with what the survey lacks for it. Those that lack nothing come first."""

    def lacking(method: Method) -> str:
        absent = [column for column in method.inputs[survey.kind] if not survey.has(column)]
        words = " and ".join(map(column_words, absent))
        return words or (method.lacks(survey) if method.lacks else "")

    return sorted(((method, lacking(method)) for method in methods), key=lambda pair: bool(pair[1]))
