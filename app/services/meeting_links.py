"""The link that lets a phone into one meeting, and the address at which phones can reach it."""

import re
import secrets
import socket
from dataclasses import dataclass
from datetime import datetime, timedelta
from ipaddress import ip_address
from urllib.parse import urlsplit

from app.errors import Unauthenticated
from app.services.context import Actor, Context, Permission, Role
from app.settings import Settings
from app.store import meetings as store
from app.store.base import now
from engine.errors import InputError

HOURS, MOST_HOURS = 24, 24 * 90
LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # None that could be misread on a projector.
CODE_LENGTH = 10  # 49 bits: too many to guess while a link lasts.
VIRTUAL = re.compile(r"docker|br-|veth|virbr|vmnet|vbox|vethernet|virtualbox|vmware|u?tun|tap|wg|tail", re.I)
ON_LOOPBACK = (
    "Phones cannot reach this server, because it listens on this computer alone. "
    "Start it with “headwater serve --host 0.0.0.0”."
)
NO_NETWORK = "This computer is on no network. Join the hall's Wi-Fi, or start a hotspot."


@dataclass(frozen=True)
class Link:
    code: str
    urls: list[str]  # One for each network that this computer is on, the likeliest first.
    expires_at: datetime | None  # None if it was revoked.
    works: bool
    warning: str | None  # Why phones may not reach it.


def get(ctx: Context, meeting_id: str, origin: str | None = None) -> Link:
    """`origin` is the address at which the caller found the server."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.read() as session:
        row = store.meeting(session, meeting_id)
    bases, warning = _reachable(ctx.settings, origin or f"http://localhost:{ctx.settings.port}")
    code = f"{row.code[:5]}-{row.code[5:]}"
    works = row.link_expires_at is not None and row.link_expires_at > now()
    return Link(code, [f"{base}/m/{code}" for base in bases], row.link_expires_at, works, warning)


def renew(ctx: Context, meeting_id: str, hours: float = HOURS) -> None:
    """Replaces the link. Ballots stay, and a phone that opens the new link finds its own."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        row.code, row.link_expires_at = new_code(), expiry(hours)
        ctx.record("meeting.link", row.id, f"{row.question}: {hours:g} hours")


def revoke(ctx: Context, meeting_id: str) -> None:
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        row.link_expires_at = None
        ctx.record("meeting.revoke", row.id, row.question)


def guest(ctx: Context, code: str) -> Actor:
    """Whoever holds this link. It comes before any permission, so it checks none."""
    with ctx.db.read() as session:
        row = store.with_code(session, re.sub(r"[^a-z0-9]", "", code.lower()))
    mend = "Ask the presenter for a new one."
    if row is None:
        raise Unauthenticated("This link opens no meeting.", "Check it against the room's screen.")
    if row.link_expires_at is None:
        raise Unauthenticated("This meeting link has been withdrawn.", mend)
    if row.link_expires_at <= now():
        raise Unauthenticated("This meeting link has expired.", mend)
    return Actor("guest", "A participant", Role.GUEST, row.id)


def new_code() -> str:
    return "".join(secrets.choice(LETTERS) for _ in range(CODE_LENGTH))


def expiry(hours: float) -> datetime:
    if not 0 < hours <= MOST_HOURS:
        raise InputError(
            "A link cannot last that long.", f"Choose more than 0 and up to {MOST_HOURS:,} hours."
        )
    return now() + timedelta(hours=hours)


def _reachable(settings: Settings, origin: str) -> tuple[list[str], str | None]:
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
