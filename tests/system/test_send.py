"""klangfeld send, and the choice of a subcommand."""

import shlex

import pytest

from rig.loopback import free_port
from rig.paths import BIN
from rig.programs import Controller

TOOL = BIN / "klangfeld"


def send(controller, *words):
    """The time-out is beyond the rig's patience, so a send that needs it fails."""
    return controller.stage.run(TOOL, "send", "--port", controller.port, "--timeout", 600, *words)


def query(controller, *words):
    status, printed = send(controller, "/query", *words)
    *answers, reply = map(shlex.split, printed.splitlines())
    assert (status, reply) == (0, ["ok"])
    return answers


@pytest.mark.parametrize("flags", [[], ["--basicmode"]])
def test_numbers_arrive_exactly(stage, flags):
    controller = Controller(stage, flags=flags)
    assert send(controller, "/source/activate", "all") == (0, "ok\n")
    assert send(controller, "/WONDER/source/position3D", -1, -1.223, "-.5", 2) == (0, "ok\n")
    assert query(controller, "/source/position3D", 1) == [
        ["/WONDER/source/position3D", "1", "-1.223", "-0.5", "2"]
    ]


@pytest.mark.parametrize("name", ["007", "1.50", "1e3", "--help", 'a "b" \\ c', "Möwe"])
def test_names_survive(controller, name):
    assert send(controller, "/source/name", 0, name) == (0, "ok\n")
    assert query(controller, "/source/name", 0) == [["/WONDER/source/name", "0", name]]


@pytest.mark.parametrize("flags", [[], ["--basicmode"]])
@pytest.mark.parametrize(
    "words, cause",
    [(["/source/position3D", 9, 0, 0, 0], "not 9"), (["/nonsense"], "unknown address")],
)
def test_refusal_is_printed(stage, flags, words, cause):
    status, printed = send(Controller(stage, flags=flags), *words)
    assert status == 1 and cause in printed


def test_late_reply_is_awaited(controller):
    status, printed = send(controller, "/project/load", "absent")
    assert status == 1 and "absent.xml" in printed


def test_message_that_is_never_confirmed(controller):
    assert send(controller, "/stream/render/pong", 1) == (0, "ok\n")


def test_other_clients_get_plain_types(controller):
    listener, _ = controller.subscribe()
    assert send(controller, "/stream/render/send", "/cue", -3, "2.0", "007")[0] == 0
    cue = listener.until(lambda message: message[0] == "/cue")[-1]
    assert repr(cue) == repr(("/cue", -3, 2.0, "007"))


def test_no_controller(stage):
    port = free_port()
    status, printed = stage.run(TOOL, "send", "--port", port, "--timeout", 0.1, "/source/mute", 0)
    assert status == 1 and f"127.0.0.1:{port}" in printed


@pytest.mark.parametrize(
    "words", [[], ["nonsense"], ["-x"], ["send"], ["send", "query"], ["send", "--port", 0, "/a"]]
)
def test_bad_usage(stage, words):
    status, printed = stage.run(TOOL, *words)
    assert status == 2 and "--help" in printed


@pytest.mark.parametrize("words", [[], ["send"]])
def test_help_and_version(stage, words):
    status, printed = stage.run(TOOL, *words, "--help")
    assert status == 0 and "Example:\n  klangfeld" in printed
    status, printed = stage.run(TOOL, *words, "--version")
    assert status == 0 and printed.startswith("klangfeld")
