"""Everything an operator can set. Each field is also the environment variable HEADWATER_<FIELD>."""

import ipaddress
import os
import re
from pathlib import Path
from typing import Any, Literal

from platformdirs import user_data_path
from pydantic import Field, ValidationError, field_validator
from pydantic_core import PydanticCustomError
from pydantic_settings import BaseSettings, SettingsConfigDict

from engine.errors import InputError, Problem

SQLITE_FILE = "headwater.sqlite3"


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HEADWATER_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(8050, ge=0, le=65535)
    data_dir: Path = Field(default_factory=lambda: user_data_path("headwater", appauthor=False))
    database_url: str | None = Field(None, repr=False)
    require_login: bool = False
    public_url: str | None = None  # The address people type, when a proxy stands in front.
    allowed_hosts: str = ""  # Further Host names to answer to, separated by commas.
    trusted_proxies: str = "127.0.0.1"  # Whose X-Forwarded-* headers are believed.

    # With 0 workers, tasks run on a thread of this process.
    workers: int = Field(default_factory=lambda: min(usable_cores(), 8), ge=0, le=256)
    worker_nice: int = Field(10, ge=0, le=19)  # So that pages and previews come before queued jobs.
    dask_scheduler: str | None = None
    job_lease_seconds: float = Field(15, gt=0)  # A job whose server is silent this long is taken over.

    max_upload_mb: int = Field(150, ge=1)
    max_request_mb: int = Field(4, ge=1)
    max_queued_jobs: int = Field(1000, ge=1)
    max_queued_jobs_per_user: int = Field(250, ge=1)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("data_dir")
    @classmethod
    def _from_home(cls, folder: Path) -> Path:
        """Only a shell turns ~ into the home folder, and a service's settings pass through none."""
        return Path(os.path.expanduser(folder))  # noqa: PTH111 (Path's own raises for an unknown user)

    @field_validator("public_url")
    @classmethod
    def _root_of_a_site(cls, url: str | None) -> str | None:
        if url is not None and not re.fullmatch(r"https?://[^/?#@\s]+/?", url):
            message = "It must be http:// or https:// and a host, with no path"
            raise PydanticCustomError("public_url", message)
        return url and url.rstrip("/")

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: Any) -> Any:
        return level.lower() if isinstance(level, str) else level

    @property
    def sqlite_file(self) -> Path | None:
        """The database, unless `database_url` names another."""
        return None if self.database_url else self.data_dir.resolve() / SQLITE_FILE

    @property
    def on_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    @property
    def login_required(self) -> bool:
        return self.require_login or not self.on_loopback


def load_settings(**options: Any) -> Settings:
    """Settings from the environment, overridden by every option that is not None."""
    try:
        return Settings(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        raise InputError.of(
            [
                Problem(f"{fault['msg']}.", "Correct or unset it.", f"HEADWATER_{fault['loc'][0]}".upper())
                for fault in error.errors()
            ]
        ) from None
