"""Reading a large survey file."""

import base64
import zlib
from typing import Any

from app.intake.choices import Choices
from engine.work import Mapper


def payload(data: bytes, name: str, choices: Choices, remembered: dict[str, Any]) -> dict[str, Any]:
    file = base64.b64encode(zlib.compress(data, 1)).decode()
    return {"file": file, "name": name, "choices": choices.model_dump(), "remembered": remembered}


def run(payload: dict[str, Any], mapper: Mapper) -> bytes:
    return next(iter(mapper(packed_reading, [payload])))


def packed_reading(payload: dict[str, Any]) -> bytes:
    from app.intake.packing import pack
    from app.intake.reader import read

    data = zlib.decompress(base64.b64decode(payload["file"]))
    remembered = {signature: Choices(**choices) for signature, choices in payload["remembered"].items()}
    return pack(read(data, payload["name"], Choices(**payload["choices"]), remembered=remembered))
