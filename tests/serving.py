"""The real command, in a process of its own."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
from websockets.sync.client import connect

PATIENCE_S = 90
MULOOP = [sys.executable, "-m", "muloop"]


def environment():
    return {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1] / "backend")}


def wait_for(condition, what="the condition"):
    """The first true value of a function."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value


class Client:
    """Talks to a server as the experimenter."""

    def __init__(self, address):
        self.address = address.rstrip("/")
        self.http = httpx.Client(base_url=self.address, timeout=PATIENCE_S, trust_env=False)

    def get(self, path, **query):
        return self.http.get(path, params=query).raise_for_status().json()

    def start_run(self, **settings):
        settings = {"subject": "S1", "source": {"kind": "simulated"}, **settings}
        reply = self.http.post("/api/runs", json=settings)
        assert reply.status_code == 201, reply.text
        return reply.json()

    def order(self, run, order):
        self.http.post(f"/api/runs/{run['id']}/orders/{order}").raise_for_status()

    def ended(self, run):
        wait_for(lambda: self.get(f"/api/runs/{run['id']}")["status"] != "running", "the run's end")
        return self.get(f"/api/runs/{run['id']}")

    def complete_run(self, **settings):
        return self.ended(self.start_run(**{"speed": "max", **settings}))

    def socket(self, path="/api/live", **options):
        return connect(self.address.replace("http", "ws", 1) + path, proxy=None, max_size=None, **options)


def receive(socket, wanted=lambda message: True):
    while not wanted(message := json.loads(socket.recv(PATIENCE_S))):
        pass
    return message


@contextmanager
def server_process(port=0, command=MULOOP, **options):
    """`muloop serve` on the test's data folder. It must end cleanly on Ctrl-C."""
    arguments = [*command, "serve", "--port", str(port), "--no-browser"]
    options = {"env": environment(), **options}
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            found = re.search(r"http://\S+", process.stdout.readline())
            assert found, process.stderr.read()
            client = Client(found[0])
            with client.http:
                client.get("/api/health")
                yield client
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=PATIENCE_S)[1], process.returncode) == ("", 0)
        finally:
            process.kill()


@contextmanager
def server_thread(lab):
    """The same server within the test's process, which starts much sooner."""
    from threading import Thread

    from muloop.server.serve import address_of, listen, make_server

    with listen("127.0.0.1", 0) as listener:
        server, client = make_server(lab, "127.0.0.1"), Client(address_of(listener))
        thread = Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with client.http:
                client.get("/api/health")
                yield client
        finally:
            server.should_exit = True
            thread.join()
