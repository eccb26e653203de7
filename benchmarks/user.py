"""A simulated browser tab, which speaks Streamlit's own protocol and our route for drags, over loopback."""

import asyncio
import json
import random
import re
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any
from urllib.parse import urlencode

import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState

from benchmarks import driver
from lnctm.reading.share import pack


class User:
    """All that it opens is titled with its own name, so another's work would show."""

    def __init__(self, name: str, address: str, socket: Any) -> None:
        self.name, self._address, self._socket = name, address, socket
        self._page, self._query, self._events = "", "", 0
        self._session = ""
        self.elements: list[Any] = []
        self.times: list[float] = []
        self.moves: list[float] = []
        self.errors: list[str] = []

    async def open(self, page: str, document: dict[str, Any], **view: str) -> None:
        self._page, self._query = page, urlencode({"s": pack(document | {"title": self.name}), **view})
        await self._act()
        self._session = json.loads(self._part("shell").bytes)["session"]

    async def step(self) -> None:
        await self._send(self._event("press", direction=1))

    async def slide(self, dice: random.Random, seconds: float = 0.0) -> None:
        """Drag a slider for `seconds`, with one move in flight at a time as in the browser, and let it go."""
        told = json.loads(self._part("road").bytes)
        slider, gesture, until = dice.choice(told["side"]["sliders"]), str(dice.random()), time.perf_counter() + seconds

        def move() -> dict[str, Any]:
            value = slider["min"] + slider["step"] * dice.randint(
                0, round((slider["max"] - slider["min"]) / slider["step"])
            )
            return self._event("act", target=slider["target"], value=value, gesture=gesture)

        while (began := time.perf_counter()) < until:
            await asyncio.to_thread(driver.post, f"{self._address}/_lnctm/drag", move())
            self.moves.append(time.perf_counter() - began)
            await asyncio.sleep(1 / 60)
        await self._send(move())

    def _part(self, name: str) -> Any:
        start = f'{{"part":"{name}"'.encode()
        return next(e.bidi_component for e in self.elements if e.bidi_component.bytes.startswith(start))

    def _event(self, kind: str, **content: object) -> dict[str, Any]:
        self._events += 1
        event = {"type": kind, "page": self._page, "number": self._events, **content}
        return {"session": self._session, "load": self.name, "list": [event]}

    async def _send(self, events: dict[str, Any]) -> None:
        await self._act(WidgetState(id=self._part("shell").id, json_value=json.dumps({"events": events})))
        if json.loads(self._part("shell").bytes)["heard"] != [self.name, self._events]:
            self.errors.append(f"{self.name} was not heard")

    async def _act(self, widget: WidgetState | None = None) -> None:
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = self._page, self._query
        request.rerun_script.widget_states.widgets.extend([widget] if widget else [])
        began, self.elements = time.perf_counter(), []
        await self._socket.send(request.SerializeToString())
        while (reply := ForwardMsg.FromString(await self._socket.recv())).WhichOneof("type") != "script_finished":
            if reply.delta.HasField("new_element"):
                self.elements.append(reply.delta.new_element)
        self.times.append(time.perf_counter() - began)
        alerts = (e for e in self.elements if e.HasField("alert") and e.alert.format != e.alert.INFO)
        self.errors += [str(e)[:200] for e in (*alerts, *(e for e in self.elements if e.HasField("exception")))]
        titles = [title for e in self.elements for title in re.findall("<h1>(.*?)</h1>", e.html.body)]
        if titles != [self.name]:
            self.errors.append(f"{self.name} was shown {titles}")


@asynccontextmanager
async def user(name: str, address: str) -> AsyncIterator[User]:
    url = address.replace("http", "ws") + "/_stcore/stream"
    async with websockets.connect(
        url, max_size=None, proxy=None, ping_interval=None, open_timeout=60, close_timeout=0
    ) as socket:
        yield User(name, address, socket)
