"""headwater serve"""

import gc
from pathlib import Path

import click

from app.cli.database import data_dir_option


@click.command()
@click.option("--host", help="Address to listen on. Default: 127.0.0.1. Any but loopback requires login.")
@click.option(
    "--port", type=click.IntRange(0, 65535), metavar="PORT", help="Default: 8050. 0 takes a free one."
)
@data_dir_option
@click.option("--require-login", is_flag=True, help="Require login on loopback too.")
def command(host: str | None, port: int | None, data_dir: Path | None, require_login: bool) -> None:
    """Serve the dashboard and the API."""
    gc.disable()  # Start-up makes many objects and little garbage. `serve` turns collection on again.
    from app.server.serve import serve
    from app.settings import load_settings

    serve(load_settings(host=host, port=port, data_dir=data_dir, require_login=require_login or None))
