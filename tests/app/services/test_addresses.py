"""Which address a meeting's link carries. The network cards are made up, and nothing is contacted."""

import socket
from types import SimpleNamespace

import psutil
import pytest

from app.services._addresses import NO_NETWORK, ON_LOOPBACK, reachable
from app.settings import Settings

HERE = "http://localhost:8050"


@pytest.fixture
def cards(monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "169.254.3.4", "down": "192.168.9.9"}
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {n: SimpleNamespace(isup=n != "down") for n in found})
    monkeypatch.setattr(
        psutil,
        "net_if_addrs",
        lambda: {name: [SimpleNamespace(family=socket.AF_INET, address=at)] for name, at in found.items()},
    )
    return found


def test_a_presenter_on_localhost_gets_the_halls_address(cards):
    cards["wlan0"] = "10.0.0.7"
    addresses = [f"http://{host}:8050" for host in ("10.0.0.7", "169.254.3.4", "172.17.0.1")]
    assert reachable(Settings(host="0.0.0.0"), HERE) == (addresses, None)


def test_an_address_that_others_can_use_is_kept(cards):
    assert reachable(Settings(host="0.0.0.0"), "http://10.1.1.1:80") == (["http://10.1.1.1:80"], None)
    assert reachable(Settings(public_url="https://fish.example/"), HERE) == (["https://fish.example"], None)


def test_the_presenter_is_told_when_phones_cannot_come(cards):
    assert reachable(Settings(), HERE) == ([HERE], ON_LOOPBACK)
    del cards["docker0"], cards["eth0"]
    assert reachable(Settings(host="0.0.0.0"), HERE) == ([HERE], NO_NETWORK)
