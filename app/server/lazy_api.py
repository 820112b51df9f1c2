"""The API, built when it is first asked for. The pages do not need it, and it would delay the first."""

import asyncio
from threading import Lock

from fastapi import FastAPI
from starlette.types import Receive, Scope, Send

from app.api import create_api


class LazyApi:
    def __init__(self) -> None:
        self._api: FastAPI | None = None
        self._building = Lock()

    def built(self) -> FastAPI:
        with self._building:
            self._api = self._api or create_api()
            return self._api

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        api = self._api or await asyncio.to_thread(self.built)
        await api(scope, receive, send)
