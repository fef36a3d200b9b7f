"""The floor of `benchmarks.live_delay`: reads a Cyton's port, and sends the count at every 25th packet."""

import os
import sys

from websockets.sync.server import ServerConnection, serve

PACKET_BYTES = 33
HOP_SAMPLES = 25


def relay(connection: ServerConnection) -> None:
    port = os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY)
    os.write(port, b"b")
    received, awaited = 0, HOP_SAMPLES
    while True:
        received += len(os.read(port, 4096))
        while received >= awaited * PACKET_BYTES:
            connection.send(str(awaited))
            awaited += HOP_SAMPLES


if __name__ == "__main__":
    with serve(relay, "127.0.0.1", int(sys.argv[2]), compression=None) as server:
        server.serve_forever()
