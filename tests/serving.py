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
TOKENS = {}
"""The experimenter's token of each server that was started, by its origin."""


def environment():
    return {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1] / "backend")}


def wait_for(condition, what="the condition"):
    """The first true value of a function."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value


class SignedAddress(str):
    """The address that `serve` prints, with a token which stays at the end when a path is added."""

    def __new__(cls, origin, token):
        address = super().__new__(cls, f"{origin}/?token={token}")
        address.origin, address.token = origin, token
        return address

    def __add__(self, path):
        return str(httpx.URL(self.origin + path).copy_add_param("token", self.token))

    def __format__(self, spec):
        return self.origin


class Client:
    """Talks to a server as the holder of a token, or of none."""

    def __init__(self, origin, token=None):
        self.origin = self.address = origin.rstrip("/")
        self.token = token
        self.headers = {"authorization": f"Bearer {token}"} if token else {}
        self.http = httpx.Client(
            base_url=self.origin, headers=self.headers, timeout=PATIENCE_S, trust_env=False, verify=False
        )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.http.close()

    def get(self, path, **query):
        return self.http.get(path, params=query).raise_for_status().json()

    def start_run(self, **settings):
        settings = {"subject": "S1", "source": {"kind": "simulated"}, **settings}
        reply = self.http.post("/api/runs", json=settings)
        assert reply.status_code == 201, reply.text
        return reply.json()

    def command(self, run, order):
        self.http.post(f"/api/runs/{run['id']}/orders/{order}").raise_for_status()

    def mark(self, run, channel, mark):
        return self.http.post(f"/api/runs/{run['id']}/channel-marks", json={"channel": channel, "mark": mark})

    def ended(self, run):
        wait_for(lambda: self.get(f"/api/runs/{run['id']}")["status"] != "running", "the run's end")
        return self.get(f"/api/runs/{run['id']}")

    def complete_run(self, **settings):
        return self.ended(self.start_run(**{"speed": "max", **settings}))

    def socket(self, path="/api/live", **options):
        options["additional_headers"] = {**self.headers, **dict(options.get("additional_headers", {}))}
        return connect(self.origin.replace("http", "ws", 1) + path, proxy=None, max_size=None, **options)


def receive(socket, wanted=lambda message: True):
    while not wanted(message := json.loads(socket.recv(PATIENCE_S))):
        pass
    return message


@contextmanager
def server_process(port=0, command=MULOOP, flags=(), **options):
    """`muloop serve` on the test's data folder. It must end cleanly on Ctrl-C."""
    arguments = [*command, "serve", "--port", str(port), "--no-browser", *flags]
    options = {"env": environment(), **options}
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            found = re.search(r"(http://[^/]+)/(?:\?token=(\S+))?", process.stdout.readline())
            assert found, process.stderr.read()
            TOKENS[found[1]] = found[2]
            with Client(*found.groups()) as client:
                if client.token:
                    client.address = SignedAddress(client.origin, client.token)
                client.get("/api/health")
                yield client
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=PATIENCE_S)[1], process.returncode) == ("", 0)
        finally:
            process.kill()


@contextmanager
def server_thread(lab, **site):
    """The same server within the test's process, which starts much sooner."""
    from threading import Thread

    from muloop.server.security.site import Site
    from muloop.server.security.tokens import Tokens
    from muloop.server.serve import address_of, listen, make_server

    with listen("127.0.0.1", 0) as listener:
        server = make_server(lab, Site(**site))
        client = Client(address_of(listener), Tokens(lab.folder).of("experimenter"))
        client.app, TOKENS[client.origin] = server.config.app, client.token
        thread = Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with client:
                client.get("/api/health")
                yield client
        finally:
            server.should_exit = True
            thread.join()
