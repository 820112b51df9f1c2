"""Everything that a script can rely on, one thing a line. A line's parent is the line less its last word."""

import re

import click

from app.api import create_api
from app.cli import main
from app.settings import Settings
from engine.decision.tools import TOOLS
from engine.ecology.declaration import models
from engine.estimators import methods

REQUIRED = " !"
_DEEPEST = 2


def surface():
    lines = [*_routes(create_api().openapi()), *_commands(main, "headwater"), *_declared()]
    return sorted({*lines, *(f"HEADWATER_{name.upper()}" for name in Settings.model_fields)})


def breaks(old, new):
    """What would stop a script that worked with `old`: a thing that is gone, or is newly required."""
    old, new = set(old), set(new)
    gone = [f"gone: {line}" for line in old - new if not line.endswith(REQUIRED)]
    needed = [line.removesuffix(REQUIRED) for line in new - old if line.endswith(REQUIRED)]
    return sorted(gone + [f"newly required: {line}" for line in needed if line.rpartition(" ")[0] in old])


def _thing(line, required):
    return [line, line + REQUIRED] if required else [line]


def _routes(schema):
    def fields(line, shape, sent, depth=0):
        if "$ref" in shape:
            shape = schema["components"]["schemas"][shape["$ref"].rpartition("/")[2]]
        for inner in (*shape.get("anyOf", ()), *shape.get("oneOf", ()), *filter(None, [shape.get("items")])):
            yield from fields(line, inner, sent, depth)
        yield from (f"{line} ={value}" for value in shape.get("enum", ()))
        for name, inner in shape.get("properties", {}).items() if depth < _DEEPEST else ():
            # Which of several shapes was meant is not kept, so only the outermost fields count as required.
            required = sent and depth == 0 and name in shape.get("required", ())
            yield from _thing(f"{line} {'>' if sent else '<'}{name}", required)
            yield from fields(f"{line} {'>' if sent else '<'}{name}", inner, sent, depth + 1)

    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            yield (route := f"{method.upper()} {re.sub(r'{.*?}', '{}', path)}")
            for one in operation.get("parameters", ()):
                if one["in"] != "path":
                    yield from _thing(f"{route} ?{one['name']}", one["required"])
                    yield from fields(f"{route} ?{one['name']}", one["schema"], True)
            for body in operation.get("requestBody", {}).get("content", {}).values():
                yield from fields(route, body["schema"], True)
            for status, answer in operation["responses"].items():
                if status.startswith("2"):
                    yield f"{route} {status}"
                    for body in answer.get("content", {}).values():
                        yield from fields(route, body["schema"], False)


def _commands(command, line):
    yield line
    arguments = [one for one in command.params if isinstance(one, click.Argument)]
    for one in command.params:
        names = [f"#{arguments.index(one) + 1}"] if one in arguments else [*one.opts, *one.secondary_opts]
        for name in names:
            yield from _thing(f"{line} {name}", one.required)
            yield from (f"{line} {name} ={choice}" for choice in getattr(one.type, "choices", ()))
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from _commands(command.get_command(None, name), f"{line} {name}")


def _declared():
    for sort, declared in (("method", methods()), ("tool", TOOLS), ("model", models())):
        for name, one in declared.items():
            yield f"{sort} {name}"
            for option, field in one.options.model_fields.items():
                yield from _thing(f"{sort} {name} {option}", field.is_required())
