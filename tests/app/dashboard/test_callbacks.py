import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

import dash

from app.dashboard.callbacks import Callback, _off_the_loop
from app.dashboard.page import all_pages
from app.services.context import Permission, serving


def test_a_callback_waits_on_a_thread_and_acts_as_the_user(as_role):
    released = threading.Event()
    slow = _off_the_loop(Callback(lambda ctx: (released.wait(30), ctx.actor.role), Permission.VIEW, (), {}))

    async def two_users():
        waiting = asyncio.ensure_future(slow())
        await asyncio.sleep(0.01)
        released.set()  # Only a free event loop gets here before the wait runs out.
        return await waiting

    with serving(as_role("viewer")):
        # Playwright leaves its own event loop running on this thread.
        with ThreadPoolExecutor(1) as thread:
            answers = thread.submit(copy_context().run, asyncio.run, two_users()).result()
        assert answers == (True, "viewer")


def test_no_page_declares_a_callback_past_the_wrapper():
    assert all_pages()
    assert not dash._callback.GLOBAL_CALLBACK_LIST
