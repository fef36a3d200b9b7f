from pathlib import Path

import muloop.server
from tests.running import BRIEF


def test_the_dashboard_does_not_load_three_js(new_page, server):
    assets = Path(muloop.server.__file__).parent / "static" / "assets"
    three = {script.name for script in assets.glob("*.js") if b"THREE.WebGLRenderer" in script.read_bytes()}
    assert three
    server.complete_run(paradigm=BRIEF)
    page, requested = new_page(server.address + "/api/health"), set()
    page.on("request", lambda request: requested.add(request.url.rpartition("/")[2]))
    for path in ("/subjects", "/subjects/1", "/sessions/1", "/runs/1", "/group"):
        page.goto(server.address + path, wait_until="networkidle")
    assert {"Subjects", "Subject", "Session", "Run", "Group"} <= {
        name.partition("-")[0] for name in requested
    }
    assert not requested & three
