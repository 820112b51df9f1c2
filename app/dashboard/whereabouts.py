"""The address at which the user's browser found this server."""

import dash

from app.services.context import Context


def own_origin(ctx: Context) -> str:
    """For links that are handed to other people. The guard has checked the header."""
    headers = {name.lower(): value for name, value in dash.ctx.headers.items()}
    return (ctx.settings.public_url or headers.get("origin") or f"http://{headers['host']}").rstrip("/")
