"""A file on its way to the user, under a name that is safe in a header and on any disk."""

import re
from dataclasses import dataclass
from urllib.parse import quote

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "html": "text/html; charset=utf-8",
    "json": "application/json",
    "png": "image/png",
    "svg": "image/svg+xml",
    "toml": "application/toml; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def safe_filename(title: str, extension: str) -> str:
    """The letters and digits of the title, in any script, joined by hyphens."""
    stem = "-".join(re.findall(r"\w+", title))[:60].strip("-") or "headwater"
    if WINDOWS_DEVICE.fullmatch(stem):
        stem += "-file"
    extension = re.sub(r"[^A-Za-z0-9]", "", extension)[:10]
    return f"{stem}.{extension}" if extension else stem


@dataclass(frozen=True)
class Download:
    filename: str
    content: bytes
    media_type: str

    @classmethod
    def of(cls, title: str, extension: str, content: bytes | str) -> "Download":
        data = content.encode() if isinstance(content, str) else content
        return cls(
            safe_filename(title, extension), data, MEDIA_TYPES.get(extension, "application/octet-stream")
        )

    @property
    def content_disposition(self) -> str:
        plain = re.sub(r"[^A-Za-z0-9._-]", "_", self.filename)
        return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(self.filename, safe='')}"
