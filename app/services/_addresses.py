"""The addresses at which a phone in the hall can reach this server."""

import re
import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

from app.settings import Settings

VIRTUAL = re.compile(r"docker|br-|veth|virbr|vmnet|vbox|vethernet|virtualbox|vmware|u?tun|tap|wg|tail", re.I)
ON_LOOPBACK = (
    "Phones cannot reach this server, because it listens on this computer alone. "
    "Start it with “headwater serve --host 0.0.0.0”."
)
NO_NETWORK = "This computer is on no network. Join the hall's Wi-Fi, or start a hotspot."


def reachable(settings: Settings, origin: str) -> tuple[list[str], str | None]:
    """A presenter at the laptop sees "localhost", which on a phone would mean the phone."""
    seen = urlsplit(origin)
    if settings.public_url or not _is_this_computer(seen.hostname or ""):
        return [(settings.public_url or origin).rstrip("/")], None
    if settings.on_loopback:
        return [origin], ON_LOOPBACK
    port = f":{seen.port}" if seen.port else ""
    bases = [f"{seen.scheme}://{host}{port}" for host in _own_addresses(ipv6=":" in settings.host)]
    return (bases, None) if bases else ([origin], NO_NETWORK)


def _is_this_computer(host: str) -> bool:
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return host == "localhost"


def _own_addresses(*, ipv6: bool) -> list[str]:
    """Read from the network cards, since a hall may have neither a name server nor a route out."""
    import psutil

    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (bool(VIRTUAL.match(card)), ip_address(entry.address))
        for card, entries in psutil.net_if_addrs().items()
        for entry in entries
        if card in up and entry.family == (socket.AF_INET6 if ipv6 else socket.AF_INET)
    ]
    found.sort(key=lambda one: (one[0], one[1].is_link_local, not str(one[1]).startswith("192.168.")))
    usable = [one for _, one in found if not (one.is_loopback or (ipv6 and one.is_link_local))]
    return [f"[{one}]" if ipv6 else str(one) for one in usable]
