"""Studies from and to plain data and TOML, with errors that name the field and the mend."""

import tomllib
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import Any, TypeVar, get_args

import tomli_w
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from engine.errors import InputError, Problem
from engine.study.fields import Parameter
from engine.study.schema import FORMAT, Study

Model = TypeVar("Model", bound=BaseModel)
MOST_STUDY_BYTES = 20_000_000
_BLANK: tuple[Any, ...] = (None, "", [], {})
_BOUNDS = {"gt": "above", "ge": "of at least", "lt": "below", "le": "of at most"}


def suggest(word: str, choices: Iterable[str]) -> str:
    choices = list(choices)
    near = get_close_matches(word, choices, n=1)
    if near:
        return f"Did you mean “{near[0]}”?"
    return f"Use one of: {', '.join(choices)}." if choices else "Remove it."


def parse_part(model: type[Model], data: Any) -> Model:
    """Checks plain data against any model of the schema."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key also leaves the right one missing; the misspelling is the cause.
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
        problems = [problem for detail in details[:20] for problem in _problems(model, data, detail)]
        raise InputError.of(list(dict.fromkeys(problems))) from None


def parse_study(data: Any) -> Study:
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"This study is in format {version}, from a newer Headwater; this one reads up to {FORMAT}.",
            "Upgrade Headwater to open it.",
            "format",
        )
    return parse_part(Study, data)


def read_study(text: str | bytes) -> Study:
    """A study from the text or the bytes of its TOML file."""
    if len(text) > MOST_STUDY_BYTES:
        raise InputError(
            f"A study file may hold {MOST_STUDY_BYTES // 10**6} MB.", "Keep fewer joint draws in it."
        )
    try:
        if isinstance(text, bytes):
            text = text.decode("utf-16" if text[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8")
        data = tomllib.loads(text.removeprefix("\ufeff"))
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(f"Line {line} is not UTF-8 text.", "Save the study file as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"This is not a TOML study file: {error}.", "Mend that line, or export it again."
        ) from None
    return parse_study(data)


def study_data(study: Study) -> dict[str, Any]:
    """Plain data for JSON or TOML. Defaults are written out, so that a new default changes no old study."""
    return _plain(study)


def write_study(study: Study) -> str:
    return tomli_w.dumps(study_data(study))


def _plain(node: Any) -> Any:
    if isinstance(node, Parameter):
        data = node.model_dump(exclude_defaults=True)
        return data["value"] if data.keys() == {"value"} else data
    if isinstance(node, BaseModel):
        return {
            name: _plain(value) for name, value in node if value not in _BLANK or _is_required(node, name)
        }
    if isinstance(node, dict):
        return {str(key): _plain(value) for key, value in node.items() if value is not None}
    return [_plain(item) for item in node] if isinstance(node, list) else node


def _is_required(part: BaseModel, name: str) -> bool:
    return type(part).model_fields[name].is_required()


def _problems(model: type[BaseModel], data: Any, detail: ErrorDetails) -> Iterator[Problem]:
    path, parent = _locate(model, data, detail["loc"])
    context, kind, given = detail.get("ctx", {}), detail["type"], detail["input"]
    shown = f"“{str(given)[:40]}”"
    if isinstance(context.get("error"), InputError):
        for problem in context["error"].problems:
            yield Problem(problem.cause, problem.mend, ".".join(filter(None, [path, problem.field])))
    elif kind == "extra_forbidden":
        key = str(detail["loc"][-1])
        yield Problem(f"“{key}” is not a setting here.", suggest(key, parent.model_fields), path)
    elif kind == "missing":
        yield Problem("This is missing.", "Enter it.", path)
    elif bound := next((key for key in _BOUNDS if key in context), None):
        yield Problem(
            f"{given} is not possible here.", f"Enter a value {_BOUNDS[bound]} {context[bound]:g}.", path
        )
    elif kind == "union_tag_invalid":
        kinds = context["expected_tags"].replace("'", "").split(", ")
        yield Problem(f"There is no kind of rule “{context['tag']}”.", suggest(context["tag"], kinds), path)
    elif kind == "union_tag_not_found":
        yield Problem("The rule does not say its kind.", 'Add one, such as kind = "bag".', path)
    elif kind == "literal_error":
        yield Problem(f"{shown} is not a choice here.", f"Use {context['expected']}.", path)
    elif kind.startswith(("float", "int", "finite")):
        number = "a whole number" if kind.startswith("int") else "a number"
        cause = "This is empty." if given in (None, "") else f"{shown} is not {number}."
        yield Problem(cause, f"Enter {number}.", path)
    elif kind == "string_pattern_mismatch":
        yield Problem("The text holds a control character.", "Remove it.", path)
    else:
        yield Problem(f"{detail['msg']}.", "Correct it.", path)


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models_in(argument)]


def _locate(
    model: type[BaseModel], data: Any, location: tuple[int | str, ...]
) -> tuple[str, type[BaseModel]]:
    """Pydantic's location as a path that uses the items' names, and the model that holds its last step."""
    words: list[str] = []
    models, parent = [model], model
    for step in location:
        tagged = [model for model in models if len(models) > 1 and model.model_fields["kind"].default == step]
        if tagged:
            models = tagged
            continue
        parent = models[0] if models else parent
        if isinstance(data, list) and isinstance(step, int):
            data = data[step]
            named = isinstance(data, dict) and "kind" not in data and data.get("name")
            words.append(str(named or step))
            continue
        if step != "[key]" and (isinstance(data, dict) or step != "value"):
            words.append(str(step))
        data = data.get(step) if isinstance(data, dict) else None
        if step in parent.model_fields:
            models = _models_in(parent.model_fields[str(step)].annotation)
    return ".".join(words), parent
