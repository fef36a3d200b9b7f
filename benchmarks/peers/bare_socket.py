"""The floor of `benchmarks.live_delay`: sends the count of samples at every 25th, and does nothing else."""

import itertools
import os
import sys
import time

from websockets.sync.server import ServerConnection, serve

PACKET_BYTES = 33
HOP_SAMPLES = 25
RATE_HZ = 250


def by_the_clock(connection: ServerConnection) -> None:
    for awaited in itertools.count(int(time.perf_counter() * RATE_HZ) + HOP_SAMPLES, HOP_SAMPLES):
        time.sleep(max(awaited / RATE_HZ - time.perf_counter(), 0))
        connection.send(str(awaited))


def from_a_cyton(connection: ServerConnection) -> None:
    port, received = os.open(sys.argv[2], os.O_RDWR | os.O_NOCTTY), 0
    os.write(port, b"b")
    for awaited in itertools.count(HOP_SAMPLES, HOP_SAMPLES):
        while received < awaited * PACKET_BYTES:
            received += len(os.read(port, 4096))
        connection.send(str(awaited))


if __name__ == "__main__":
    with serve(from_a_cyton if sys.argv[2] else by_the_clock, "127.0.0.1", int(sys.argv[1])) as server:
        server.serve_forever()
