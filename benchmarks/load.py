"""A class on one server: simulated users who speak Streamlit's own protocol over loopback, for a bounded time."""

import asyncio
import json
import random
import re
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

import numpy as np
import psutil
import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState

from benchmarks import driver
from benchmarks.timing import Row
from lnctm import limits, presets
from lnctm.reading.share import pack
from lnctm.simulation.simulate import warm_up

USERS = 30
SECONDS = 120
THINKING = (1.0, 4.0)  # seconds between one user's actions
_EXAMPLES = ("merge", "intersection", "diverge", "intersection-relaxed", "hov-gate")
_CORRIDORS = ("lane-drop", "incident", "hov-gated", "alinea", "full-day")


class User:
    """One browser tab. All that it opens is titled with its own name, so another's work would show."""

    def __init__(self, name: str, socket: Any) -> None:
        self.name, self._socket, self._page = name, socket, ""
        self.elements: list[Any] = []
        self.times: list[float] = []
        self.errors: list[str] = []

    async def open(self, page: str, document: dict[str, Any]) -> None:
        self._page = page
        await self.act(query=urlencode({"s": pack(document | {"title": self.name})}))

    async def move_a_slider(self, dice: random.Random) -> None:
        """As the browser reports a release."""
        parts = {
            json.loads(e.bidi_component.json)["part"]: e.bidi_component
            for e in self.elements
            if e.HasField("bidi_component")
        }
        stage = json.loads(parts["road"].json)
        slider = dice.choice(stage["side"]["sliders"])
        value = slider["min"] + slider["step"] * dice.randint(
            0, round((slider["max"] - slider["min"]) / slider["step"])
        )
        event = {
            "type": "act",
            "page": self._page,
            "number": stage["heard"][1] + 1,
            "target": slider["target"],
            "value": value,
        }
        sent = {"events": {"session": stage["session"], "load": self.name, "list": [event]}}
        await self.act(WidgetState(id=parts["shell"].id, json_value=json.dumps(sent)))
        if not any(f'"heard": ["{self.name}", {event["number"]}]' in e.bidi_component.json for e in self.elements):
            self.errors.append(f"{self.name} was not heard")

    async def act(self, widget: WidgetState | None = None, query: str = "") -> None:
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = self._page, query
        request.rerun_script.widget_states.widgets.extend([widget] if widget else [])
        began, self.elements = time.perf_counter(), []
        await self._socket.send(request.SerializeToString())
        while (reply := ForwardMsg.FromString(await self._socket.recv())).WhichOneof("type") != "script_finished":
            if reply.delta.HasField("new_element"):
                self.elements.append(reply.delta.new_element)
        self.times.append(time.perf_counter() - began)
        self.errors += [str(e)[:200] for e in self.elements if e.HasField("exception") or e.HasField("alert")]
        titles = [title for e in self.elements for title in re.findall("<h1>(.*?)</h1>", e.html.body)]
        if titles != [self.name]:
            self.errors.append(f"{self.name} was shown {titles}")


async def _student(user: User, until: float, seed: int) -> None:
    dice = random.Random(seed)

    async def think() -> bool:
        await asyncio.sleep(dice.uniform(*THINKING))
        return time.perf_counter() < until

    while await think():
        if dice.random() < 0.5:
            name = dice.choice(_EXAMPLES)
            await user.open(name, presets.document(name))
            for _ in range(8):
                if await think():
                    button = next(e.button for e in user.elements if e.button.label == "Next")
                    await user.act(WidgetState(id=button.id, trigger_value=True))
        else:
            await user.open("corridor", presets.document(dice.choice(_CORRIDORS)))
            for _ in range(8):
                if await think():
                    await user.move_a_slider(dice)


async def _largest_run(user: User) -> None:
    """One user runs as many cell-steps as are allowed, while the others carry on."""
    await asyncio.sleep(SECONDS / 4)
    steps = 24 * 3600 // 5
    miles = (limits.CELL_STEPS // steps) / 10 - 1
    sections = [{"length": miles, "lanes": 3}, {"length": 0.5, "lanes": 2}]
    document = presets.document("lane-drop") | {"start": "00:00", "end": "24:00", "step": 5, "sections": sections}
    await user.open("corridor", document | {"lesson": {}, "entry": {"demand": 3000}})


async def _class(address: str, server: psutil.Process) -> tuple[list[User], float]:
    url = address.replace("http", "ws") + "/_stcore/stream"
    sockets = [await websockets.connect(url, max_size=None, proxy=None, ping_interval=None) for _ in range(USERS + 1)]
    users = [User(f"User {k}", socket) for k, socket in enumerate(sockets)]
    until = time.perf_counter() + SECONDS
    everyone = asyncio.gather(_largest_run(users[0]), *(_student(user, until, k) for k, user in enumerate(users[1:])))
    peak = 0.0
    while not everyone.done() and time.perf_counter() < until + 60:
        peak = max(peak, server.memory_info().rss / 1e6)
        await asyncio.sleep(0.2)
    await asyncio.wait_for(everyone, 1)
    for socket in sockets:
        await socket.close()
    return users, peak


def measure() -> Iterator[Row]:
    warm_up()
    with driver.server() as (address, process):
        time.sleep(3)
        (heavy, *users), peak = asyncio.run(_class(address, psutil.Process(process.pid)))
    times = [seconds for user in users for seconds in user.times]
    errors = [error for user in (heavy, *users) for error in user.errors]
    median, high, worst = np.percentile(times, [50, 95, 100])
    yield Row(
        f"{USERS} users for {SECONDS} s, and one largest run ({heavy.times[0]:.0f} s)",
        f"{len(times):,} actions: median {median:.2f} s, 95th percentile {high:.2f} s, worst {worst:.1f} s; "
        f"{len(errors)} errors; {peak:.0f} MB",
        f"the quickest action {min(times):.2f} s",
        "no error, 95th under 2 s, under 1500 MB",
        not errors and high < 2 and peak < 1500,
    )
    for error in errors[:5]:
        print(error)
