"""A live run's delay and lost samples, alone and beside 200 replay viewers, all on loopback.

    python -m benchmarks.replay_viewers [--viewers 200] [--seconds 20] [--rounds 3]

It exits with 1 if a sample was lost or the median delay more than doubled.
"""

import argparse
import asyncio
import json
import multiprocessing
import random
import socket
import statistics
import sys
import time
from dataclasses import dataclass, field
from multiprocessing.sharedctypes import Synchronized
from typing import Any
from urllib.parse import urlsplit

import httpx
from websockets.asyncio.client import connect as connect_async
from websockets.sync.client import connect

from benchmarks.serving import PATIENCE_S, muloop_serve

DEAF_SHARE = 4
"""One viewer in this many never reads."""
SEEK_EVERY_S = 10
SETTLE_S = 3


@dataclass
class Measured:
    delays_ms: list[float] = field(default_factory=list)
    lost_samples: int = 0
    heard: int = 0


def socket_address(http: httpx.Client, path: str) -> str:
    return f"ws://{http.base_url.netloc.decode()}{path}"


def start_run(http: httpx.Client, **settings: object) -> str:
    settings = {"subject": "S1", "paradigm": {"kind": "grasp", "trials": 20}, "seed": 1, **settings}
    run = http.post("/api/runs", json={"source": {"kind": "simulated"}} | settings).raise_for_status().json()
    return f"/api/runs/{run['id']}"


def ended(http: httpx.Client, run: str) -> dict[str, Any]:
    deadline = time.monotonic() + PATIENCE_S
    while (state := http.get(run).json())["status"] == "running":
        assert time.monotonic() < deadline, "the run did not end"
        time.sleep(0.1)
    return dict(state)


def measure(http: httpx.Client, seconds: float, into: Measured) -> None:
    """BrainFlow's synthetic board sends by its own clock, so a server that falls behind loses samples."""
    run = start_run(http, subject="S2", source={"kind": "brainflow", "board": "synthetic"}, new_model=True)
    with connect(socket_address(http, f"/api/live?token={http.params['token']}"), proxy=None) as display:
        start = time.monotonic() + SETTLE_S
        while (now := time.monotonic()) < start + seconds:
            message = json.loads(display.recv(PATIENCE_S))
            if message["type"] == "update" and message["events"] and now > start:
                into.delays_ms.append(message["delay_ms"])
    http.post(f"{run}/orders/stop").raise_for_status()
    into.lost_samples += ended(http, run)["lost_samples"]


async def view(address: str, samples: int, number: int, counts: "list[Synchronized[int]]") -> None:
    joined, heard = counts
    chance, deaf = random.Random(number), number % DEAF_SHARE == 0
    await asyncio.sleep(chance.uniform(0, 2))
    connection = socket.socket()
    if deaf:
        # A small buffer and the top speed, so that as much as possible piles up on the server's side.
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.connect(("127.0.0.1", urlsplit(address).port))
    query = "speed=16" if deaf else f"sample={chance.randrange(samples // 2)}"
    async with connect_async(
        f"{address}?{query}", sock=connection, ping_interval=None, open_timeout=PATIENCE_S
    ) as link:
        joined.value += 1
        if deaf:
            link.transport.pause_reading()
            await asyncio.Future()
        next_seek = time.monotonic() + chance.uniform(0, SEEK_EVERY_S)
        async for _ in link:
            heard.value += 1
            if time.monotonic() > next_seek:
                next_seek += SEEK_EVERY_S
                await link.send(json.dumps({"sample": chance.randrange(samples // 2)}))
    raise ConnectionError("The server closed a viewer's socket.")


def crowd(
    address: str, samples: int, viewers: int, counts: "list[Synchronized[int]]", limit_s: float
) -> None:
    async def all_viewers() -> None:
        async with asyncio.timeout(limit_s):
            await asyncio.gather(*(view(address, samples, number, counts) for number in range(viewers)))

    asyncio.run(all_viewers())


def measure_beside_viewers(
    http: httpx.Client, run: str, viewers: int, seconds: float, into: Measured
) -> None:
    key = http.post(f"{run}/shares", json={"traces": True}).json()["key"]
    context = multiprocessing.get_context("spawn")
    joined, heard = counts = [context.Value("q", 0), context.Value("q", 0)]
    address, samples = socket_address(http, f"/api/shared/{key}"), http.get(run).json()["samples"]
    process = context.Process(target=crowd, args=(address, samples, viewers, counts, seconds + PATIENCE_S))
    process.start()
    try:
        while joined.value < viewers and process.is_alive():
            time.sleep(0.1)
        measure(http, seconds, into)
        assert process.is_alive(), "the viewers did not last"
        into.heard += heard.value
    finally:
        process.kill()
        process.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viewers", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    alone, crowded = Measured(), Measured()
    with muloop_serve() as server:
        http = server.http
        stored = start_run(http, speed="max")
        ended(http, stored)
        for _ in range(given.rounds):
            measure(http, given.seconds, alone)
            measure_beside_viewers(http, stored, given.viewers, given.seconds, crowded)
    print("| Viewers | Updates | Median (ms) | 99th percentile (ms) | Lost samples | Replay messages read |")
    print("|---|---|---|---|---|---|")
    for viewers, result in ((0, alone), (given.viewers, crowded)):
        delays = result.delays_ms
        median, worst = statistics.median(delays), statistics.quantiles(delays, n=100, method="inclusive")[-1]
        cells = (viewers, len(delays), f"{median:.2f}", f"{worst:.2f}", result.lost_samples, result.heard)
        print(f"| {' | '.join(map(str, cells))} |")
    ratio = statistics.median(crowded.delays_ms) / statistics.median(alone.delays_ms)
    print(f"\nThe median delay beside the viewers is {ratio:.2f} times that alone.")
    sys.exit(int(ratio > 2 or crowded.lost_samples > 0))


if __name__ == "__main__":
    main()
