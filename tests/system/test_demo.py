"""The demo, as a newcomer meets it."""

import http.client
import re
import socket
import sys
from contextlib import suppress
from pathlib import Path

from rig import wav
from rig.loopback import LOOPBACK
from rig.paths import BUILD
from rig.wait import PATIENCE

TESTS = Path(__file__).parents[1]


def take(stage, port, kind):
    with suppress(OSError):
        stage.enter_context(socket.socket(type=kind)).bind((LOOPBACK, port))


def test_it_leaves_a_file_for_headphones_and_stays_with_a_page(stage):
    # It must do without its usual ports, which the rig could not keep free for it.
    take(stage, 58100, socket.SOCK_DGRAM)
    take(stage, 8080, socket.SOCK_STREAM)
    stage.env["PYTHONPATH"] = str(TESTS)
    stage.env["KLANGFELD_BUILD"] = str(BUILD)
    demo = stage.start(sys.executable, TESTS.parent / "scripts/demo.py", "--stay", "--silent")
    page = demo.wait_for("it stays", lambda: re.search(r"http://(\S+)/", demo.log), 8 * PATIENCE)
    connection = http.client.HTTPConnection(page[1], timeout=PATIENCE)
    connection.request("GET", "/")
    assert connection.getresponse().status == 200
    ears, rate = wav.read(Path(re.search(r"headphones: (.+)", demo.log)[1]))
    assert 0.1 < abs(ears).max() < 1
    # The motor comes from the left and leaves to the right.
    coming, going = (ears[:, s * rate :][:, :rate].std(axis=1) for s in (11, 13))
    assert coming[0] > coming[1] and going[0] < going[1]
