from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from muloop.cli.output import remark

if TYPE_CHECKING:
    from muloop.lab.lab import Lab


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8470,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the app.")] = False,
) -> None:
    """Start the lab and open it in the browser."""
    import threading
    import webbrowser

    from muloop.server.serve import serve

    def announce(address: str, lab: "Lab") -> None:
        print(f"muloop is at {address} and keeps its data in {lab.folder.root}. Ctrl-C stops it.", flush=True)
        if host not in ("127.0.0.1", "localhost", "::1"):
            remark([f"Anyone who can reach {host} can read the EEG and start runs."])
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(host, port, announce)
