"""Finds every route, callback and service, and makes the smallest request that reaches each."""

import inspect
import json
import re
from dataclasses import dataclass

from fastapi.routing import iter_route_contexts

from app.discovery import import_modules


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    operation: dict
    schemas: dict

    def __str__(self):
        return f"{self.method} {self.path}"

    @property
    def choices(self):
        """The query parameters that take one of a few values, with those values."""
        found = {one["name"]: self._resolved(one["schema"]) for one in self.operation.get("parameters", ())}
        return {name: schema["enum"] for name, schema in found.items() if "enum" in schema}

    def request(self, subject="none", **query):
        """Arguments for an httpx client. `subject` stands wherever an id or a name is needed."""
        path, params = self.path, {}
        for one in self.operation.get("parameters", ()):
            if one["in"] == "path":
                path = path.replace(f"{{{one['name']}}}", str(self._sample(one["schema"], subject)))
            elif one["in"] == "query" and one.get("required"):
                params[one["name"]] = self._sample(one["schema"], subject)
        request = {"method": self.method, "url": re.sub(r"{.*?}", subject, path), "params": params | query}
        for kind, body in self.operation.get("requestBody", {}).get("content", {}).items():
            sample = self._sample(body["schema"], subject)
            if kind == "application/json":
                return request | {"json": sample}
            fields = self._resolved(body["schema"])["properties"]
            files = {name: b"x" for name in sample if {"format", "contentMediaType"} & fields[name].keys()}
            return request | {"files": files, "data": {k: v for k, v in sample.items() if k not in files}}
        return request

    def _resolved(self, schema):
        return self.schemas[schema["$ref"].split("/")[-1]] if "$ref" in schema else schema

    def _sample(self, schema, text):
        schema = self._resolved(schema)
        if options := schema.get("anyOf") or schema.get("oneOf"):
            return self._sample(options[0], text)
        if "enum" in schema or "const" in schema:
            return schema.get("enum", [schema.get("const")])[0]
        match schema.get("type"):
            case "object":
                return {
                    key: self._sample(schema["properties"][key], text) for key in schema.get("required", ())
                }
            case "array":
                items = schema.get("items", {})
                return [self._sample(items, text)] * schema.get("minItems", items.get("type") == "string")
            case "integer" | "number":
                return max(int(schema.get("minimum", 1)), 1)
            case "boolean":
                return False
        return text


def routes_of(application):
    """Those left out of the schema too."""
    schema = application.openapi()
    schemas = schema.get("components", {}).get("schemas", {})
    return [
        Route(method, route.path, schema["paths"].get(route.path, {}).get(method.lower(), {}), schemas)
        for route in iter_route_contexts(application.routes)
        for method in sorted(getattr(route, "methods", None) or ())
        if method != "HEAD"
    ]


def callback_requests(dash):
    """(name, body) for each callback that runs on the server, however it was declared."""
    for key, entry in dash.callback_map.items():
        if "callback" in entry:
            outputs = entry["output"]
            several = isinstance(outputs, list)
            shaped = [_sent(one.to_dict()) for one in (outputs if several else [outputs])]
            body = {"output": key, "outputs": shaped if several else shaped[0], "changedPropIds": []}
            body |= {part: [_sent(one) for one in entry[part]] for part in ("inputs", "state")}
            yield entry["callback"].__name__, body


def _sent(dependency):
    identity = dependency["id"]
    if '["ALL"]' in identity:
        return []
    if identity.startswith("{"):
        identity = json.loads(identity.replace('["MATCH"]', '"x"'))
    return {"id": identity, "property": dependency["property"], "value": None}


def services():
    """(name, function) for each public function of app.services that takes a Context."""
    for module in import_modules("app.services"):
        subject = module.__name__.rpartition(".")[2]
        for name, function in inspect.getmembers(module, inspect.isfunction):
            public = not (subject.startswith("_") or name.startswith("_"))
            first = next(iter(inspect.signature(function).parameters), None)
            if public and function.__module__ == module.__name__ and first == "ctx":
                yield f"{subject}.{name}", function
