"""Asks a server to draw a page, as a browser would, with no browser."""

from functools import cache


@cache
def _outputs(server):
    callbacks = server.api.get(f"{server.url}/_dash-dependencies").json()
    return next(one["output"] for one in callbacks if one["output"].startswith("..page.children"))


def draw_page(server, path):
    outputs = [output.split(".") for output in _outputs(server).strip(".").split("...")]
    body = {
        "output": _outputs(server),
        "outputs": [{"id": name, "property": part} for name, part in outputs],
        "inputs": [{"id": "address", "property": "data", "value": {"url": path, "visit": 1}}],
        "changedPropIds": ["address.data"],
    }
    return server.api.post(f"{server.url}/_dash-update-component", json=body)
