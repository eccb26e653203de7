"""A simulated browser tab, which speaks Streamlit's own protocol and our shortcut, over loopback."""

import asyncio
import json
import random
import re
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from typing import Any
from urllib.parse import urlencode, urlsplit

import websockets
from pydantic_core import from_json, to_json
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState

from lnctm.reading.share import pack


class User:
    """All that it opens is titled with its own name, so another's work would show."""

    def __init__(self, name: str, address: str, socket: Any) -> None:
        self.name, self._address, self._socket = name, address, socket
        self._page, self._query, self._events = "", "", 0
        self._line = ""  # the id of the element that carries events
        self._parts: dict[str, bytes] = {}
        self.times: list[float] = []
        self.moves: list[float] = []
        self.runs = 0  # of the page
        self.errors: list[str] = []

    async def open(self, page: str, document: dict[str, Any], **view: str) -> None:
        self._page, self._query = page, urlencode({"s": pack(document | {"title": self.name}), **view})
        began = time.perf_counter()
        await self._run()
        self.times.append(time.perf_counter() - began)

    async def step(self) -> None:
        await self._send(self._event("press", direction=1))

    async def slide(self, dice: random.Random, seconds: float = 0.0) -> None:
        """Drag a slider for `seconds`, with one move in flight at a time as in the browser, and let it go."""
        told = self._part("stage")
        slider, gesture, until = dice.choice(told["side"]["sliders"]), str(dice.random()), time.perf_counter() + seconds

        def move() -> dict[str, Any]:
            value = slider["min"] + slider["step"] * dice.randint(
                0, round((slider["max"] - slider["min"]) / slider["step"])
            )
            return self._event("act", target=slider["target"], value=value, gesture=gesture)

        while (began := time.perf_counter()) < until:
            await self._ask(move() | {"dragging": True})
            self.moves.append(time.perf_counter() - began)
            await asyncio.sleep(1 / 60)
        await self._send(move())

    def _part(self, key: str) -> Any:
        return from_json(self._parts[key])

    def _event(self, kind: str, **content: object) -> dict[str, Any]:
        self._events += 1
        shell, event = self._part("browser"), {"type": kind, "page": self._page, "number": self._events, **content}
        return {"session": shell["session"], "run": shell["run"], "load": self.name, "list": [event]}

    async def _send(self, events: dict[str, Any]) -> None:
        """By the shortcut if the page allows it, and by a run of the page if that gives no answer."""
        began = time.perf_counter()
        if self._part("keeper")["framed"] and (answer := await self._ask(events)):
            self._parts = {part["key"]: to_json(part) for part in from_json(answer)}
        else:
            await self._run(WidgetState(id=self._line, json_value=json.dumps({"events": events})))
        self.times.append(time.perf_counter() - began)
        shell = self._part("browser")
        if (shell["name"], shell["heard"]) != (self.name, [self.name, self._events]):
            self.errors.append(f"{self.name} was told {shell}")

    async def _ask(self, events: dict[str, Any]) -> bytes:
        place, body = urlsplit(self._address), to_json(events)
        reader, writer = await asyncio.open_connection(place.hostname, place.port)
        head = f"POST /_lnctm/events HTTP/1.1\r\nHost: {place.netloc}\r\nConnection: close\r\n"
        with closing(writer):
            writer.write(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
            status, _, answer = (await reader.read()).partition(b"\r\n\r\n")
        if not status.startswith(b"HTTP/1.1 20"):
            self.errors.append(f"{self.name} was answered {status[:40]!r}")
        return answer

    async def _run(self, widget: WidgetState | None = None) -> None:
        request, elements = BackMsg(), []
        request.rerun_script.page_name, request.rerun_script.query_string = self._page, self._query
        request.rerun_script.widget_states.widgets.extend([widget] if widget else [])
        await self._socket.send(request.SerializeToString())
        while (reply := ForwardMsg.FromString(await self._socket.recv())).WhichOneof("type") != "script_finished":
            if reply.delta.HasField("new_element"):
                elements.append(reply.delta.new_element)
        ours = {e.bidi_component.id.rpartition("-")[2]: e.bidi_component for e in elements if e.bidi_component.id}
        self._line, self._parts = ours["browser"].id, {key: part.bytes for key, part in ours.items()}
        self.runs += 1
        alerts = (e for e in elements if e.HasField("alert") and e.alert.format != e.alert.INFO)
        self.errors += [str(e)[:200] for e in (*alerts, *(e for e in elements if e.HasField("exception")))]
        titles = [title for e in elements for title in re.findall("<h1>(.*?)</h1>", e.html.body)]
        if titles != [self.name]:
            self.errors.append(f"{self.name} was shown {titles}")


@asynccontextmanager
async def user(name: str, address: str) -> AsyncIterator[User]:
    url = address.replace("http", "ws") + "/_stcore/stream"
    async with websockets.connect(
        url, max_size=None, proxy=None, ping_interval=None, open_timeout=60, close_timeout=0
    ) as socket:
        yield User(name, address, socket)
