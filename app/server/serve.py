"""Starts the server and stops it cleanly."""

import gc
import signal
import socket
import sys
from contextlib import suppress

import uvicorn

from app import logs
from app.server import create_server, guard
from app.services import studies
from app.services.context import open_context
from app.settings import Settings
from engine.errors import InputError


def serve(settings: Settings) -> None:
    logs.configure(settings.log_level)
    # uvicorn raises the signal again after its own shutdown; this way the jobs in hand are put back first.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), _listen(settings) as listener, open_context(settings) as root:
        config = uvicorn.Config(
            create_server(root),
            log_config=None,
            access_log=False,
            forwarded_allow_ips=settings.trusted_proxies,
            timeout_graceful_shutdown=5,
        )
        studies.load_examples(root)
        root.jobs.start()
        gc.freeze()  # What start-up made is never looked at again, which keeps pauses short.
        gc.enable()
        sys.setswitchinterval(0.001)  # A short request waits less for a thread that is computing.
        guard.announce(root, settings.public_url or _url(listener))
        uvicorn.Server(config).run([listener])


def _listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family, backlog=2048)
    except OSError as error:
        reason = str(error.strerror).partition(" (while")[0]
        cause = f"Headwater cannot listen on {settings.host} port {settings.port}: {reason}."
        raise InputError(cause, "Stop what is using it, or choose another with --port or --host.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("0.0.0.0", "::"):
        host = "localhost"
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
