"""What it takes to start the command and the pages. Run as `python -m benchmarks.start_up`."""

import shutil
import statistics
import subprocess
import sys
import time

from playwright.sync_api import Browser, sync_playwright

from benchmarks.markdown import print_table
from benchmarks.serving import Server, muloop_serve

ROUNDS = 15
COMMANDS = {
    'python -c "import typer"': [sys.executable, "-c", "import typer"],
    "muloop --help": [sys.executable, "-c", "from muloop.cli.main import main; main()", "--help"],
}
THREE = b"THREE.WebGLRenderer"
PAGES = ("/", "/subjects", "/subjects/1", "/sessions/1", "/runs/1", "/group", "/data")
SCENE = "/runs/1/replay"
"""Draws the hand, and so shows that three.js would be noticed."""


def seconds(command: list[str]) -> float:
    started_s = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started_s


def scripts_of(browser: Browser, server: Server, path: str) -> list[bytes]:
    addresses = set()
    with browser.new_context() as context:
        page = context.new_page()
        page.on("request", lambda request: addresses.add(request.url))
        page.goto(str(server.http.build_request("GET", path).url), wait_until="networkidle")
        if path == SCENE:
            page.wait_for_selector(".scene[data-renderer]")
    return [server.http.get(address).content for address in addresses if address.endswith(".js")]


def main() -> None:
    rounds = [[seconds(command) for command in COMMANDS.values()] for _ in range(ROUNDS)]
    medians_s = [statistics.median(each) for each in zip(*rounds, strict=True)]
    print_table(
        ("Command", "Median (ms)", "Ratio"),
        [
            (f"`{name}`", f"{1000 * median_s:.0f}", f"{median_s / medians_s[0]:.2f}")
            for name, median_s in zip(COMMANDS, medians_s, strict=True)
        ],
    )
    with muloop_serve() as server, sync_playwright() as playwright:
        server.ended(server.start_run(source={"kind": "simulated"}, speed="max"))
        installed = shutil.which("chromium") or shutil.which("google-chrome")
        browser = playwright.chromium.launch(executable_path=installed, args=["--enable-unsafe-swiftshader"])
        loaded = {path: scripts_of(browser, server, path) for path in (*PAGES, SCENE)}
    print_table(
        ("Page", "Scripts (kB)", "three.js"),
        [
            (
                f"`{path}`",
                sum(map(len, scripts)) // 1000,
                "yes" if any(THREE in each for each in scripts) else "no",
            )
            for path, scripts in loaded.items()
        ],
    )


if __name__ == "__main__":
    main()
