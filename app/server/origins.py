"""Whether a request was meant for this server, and was made by one of its own pages."""

import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers

from app.errors import Forbidden, Refusal
from app.settings import Settings

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


class Origins:
    def __init__(self, settings: Settings) -> None:
        public = urlsplit(settings.public_url or "")
        self._public_origin = f"{public.scheme}://{public.netloc}".lower()
        self._on_network = not settings.on_loopback
        named = ["localhost", settings.host, public.netloc, *settings.allowed_hosts.split(",")]
        if self._on_network:
            named += [socket.gethostname(), f"{socket.gethostname()}.local"]
        self._names = {_host_name(name.strip()) for name in named} - {""}

    def check(self, method: str, headers: Headers) -> None:
        host = headers.get("host", "")
        if not self._is_ours(_host_name(host)):
            mend = "If it should, add the name to HEADWATER_ALLOWED_HOSTS."
            raise Refusal("This server does not answer to that host name.", mend)
        if method not in SAFE_METHODS and self._is_cross_site(host, headers):
            raise Forbidden("This request came from another site.", "Make it from Headwater's own page.")

    def _is_ours(self, name: str) -> bool:
        """Another site can point its own name at this machine, but cannot pass for a numeric address."""
        try:
            return name in self._names or ip_address(name).is_loopback or self._on_network
        except ValueError:
            return False

    def _is_cross_site(self, host: str, headers: Headers) -> bool:
        """Browsers send Origin anywhere, and Sec-Fetch-Site to HTTPS and loopback. Scripts send neither."""
        if headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
            return True
        own = {f"{scheme}://{host}".lower() for scheme in ("http", "https")} | {self._public_origin}
        return "origin" in headers and headers["origin"].lower() not in own


def _host_name(host: str) -> str:
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return ""
    return (parts.hostname or "") if parts.netloc == host and "@" not in host else ""
