"""What the tests of replay and access do again and again."""

import json

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.serving import Client, receive


def share(server, run_id, **settings):
    return server.http.post(f"/api/runs/{run_id}/shares", json=settings).raise_for_status().json()


def display_of(server):
    return Client(server.origin, server.get("/api/access")["display_token"])


def opens(client, path, **options):
    try:
        with client.socket(path, **options):
            return True
    except InvalidStatus as refusal:
        if refusal.response.status_code != 403:
            raise
        return False


def closing_of(socket):
    """The code and the reason with which the server closes a socket."""
    with pytest.raises(ConnectionClosed) as closed:
        receive(socket, lambda message: False)
    return closed.value.rcvd.code, closed.value.rcvd.reason


def messages_until(socket, last):
    messages = [receive(socket)]
    while not last(messages[-1]):
        messages.append(receive(socket))
    return messages


def is_the_end(message):
    return message["type"] == "snapshot" and (message["state"] or {"run": {}})["run"].get("status") not in (
        None,
        "running",
    )


def move(socket, **position):
    socket.send(json.dumps(position))
    return receive(socket, lambda message: message["type"] == "position")
