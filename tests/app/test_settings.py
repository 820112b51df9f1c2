from pathlib import Path

import pytest

from app.settings import load_settings
from engine.errors import InputError


@pytest.mark.parametrize(
    "url", ["headwater.example.org", "https://example.org/headwater", "ftp://example.org"]
)
def test_a_public_address_that_would_break_every_link_is_refused(url):
    with pytest.raises(InputError, match=r"HEADWATER_PUBLIC_URL: .*no path"):
        load_settings(public_url=url)


def test_variables_are_read_as_an_operator_writes_them(monkeypatch):
    monkeypatch.setenv("HEADWATER_DATA_DIR", "~/fish")
    monkeypatch.setenv("HEADWATER_LOG_LEVEL", "DEBUG")
    monkeypatch.setenv("HEADWATER_PUBLIC_URL", "https://example.org:8443/")
    settings = load_settings()
    assert settings.data_dir == Path.home() / "fish"
    assert (settings.log_level, settings.public_url) == ("debug", "https://example.org:8443")
