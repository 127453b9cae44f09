"""Every program and subcommand: its help, version and exit status, man page and completion."""

import re
import subprocess

import pytest

from rig.loopback import free_port
from rig.paths import BIN, BUILD, ROOT

PROGRAMS = ["cwonder", "twonder", "klangfeld"]
PROGRAMS += sorted(script.name for script in ROOT.glob("scripts/klangfeld-*"))
VERSION = re.search(r"project\(klangfeld VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]

# Right command lines that must fail: there is no such file, and nobody on the port.
FAILING = {
    "cwonder": "--room missing",
    "twonder": "--room missing",
    "klangfeld bounce": "missing missing -i missing -o out.wav",
    "klangfeld dbap load": "-s missing {nobody}",
    "klangfeld dbap save": "-s out.txt {nobody}",
    "klangfeld dbap score": "-s missing",
    "klangfeld decode": "missing missing -o out.wav",
    "klangfeld measure field": "missing missing missing --source 0,0,0",
    "klangfeld measure signal": "missing -o out.wav",
    "klangfeld measure trims": "missing missing --microphone 0,0,0",
    "klangfeld play": "missing {nobody}",
    "klangfeld record": "{nobody}",
    "klangfeld room plot": "missing -o out.png",
    "klangfeld room presets": ">/dev/full",
    "klangfeld send": "{nobody} /query",
    "klangfeld status": "{nobody}",
}


@pytest.fixture
def shell(stage):
    """Runs a line of bash that finds the programs."""
    env = dict(stage.env, KLANGFELD_BUILD=BUILD, PATH=f"{BIN}:{ROOT}/scripts:{stage.env['PATH']}")
    return lambda line: subprocess.run(
        ["bash", "-c", line], cwd=stage.dir, env=env, capture_output=True, text=True, timeout=30
    )


def walk(shell, command):
    """Yields each command from this one down, with its help and its subcommands."""
    done = shell(f"{command} --help")
    assert (done.returncode, done.stderr) == (0, ""), command
    names = re.findall(r"^  ([a-z][\w-]*) ", done.stdout.split("Example:")[0], re.MULTILINE)
    assert bool(names) == done.stdout.startswith(f"Usage: {command} COMMAND")
    yield command, done.stdout, names
    for name in names:
        yield from walk(shell, f"{command} {name}")


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text))


def flags_of(text):
    return flags_in(" ".join(re.findall(r"^ +((?:-\w, )?--[\w-]+)", text, re.MULTILINE)))


@pytest.mark.parametrize("program", PROGRAMS)
def test_help_version_and_exit_status(shell, program):
    nobody = f"--port {free_port()} --timeout 0.1"
    for command, text, names in walk(shell, program):
        assert text.startswith(f"Usage: {command}")
        assert f"\nExample:\n  {command}" in text
        done = shell(f"{command} --version")
        assert done.returncode == 0 and re.fullmatch(f"{program} (.* )?{VERSION}\n", done.stdout)
        for wrong in ["--nonsense", *(["", "nonsense"] if names else [])]:
            done = shell(f"{command} {wrong}")
            assert (done.returncode, done.stdout) == (2, ""), command
            assert wrong in done.stderr and "--help" in done.stderr
        failing = "--help >/dev/full" if names else FAILING.get(command, "missing")
        done = shell(f"{command} {failing.format(nobody=nobody)}")
        assert done.returncode == 1 and done.stderr and "Sanitizer" not in done.stderr, command


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_man_page_has_every_command_and_flag_and_no_other(shell, program):
    page = (ROOT / f"docs/man/{program}.1").read_text()
    page = re.sub(r"\\f[BIR]", "", page).replace("\\-", "-")
    sections = dict(re.findall(r"^\.SS ([^\n]+)\n(.*?)(?=^\.S[SH])", page, re.M | re.DOTALL))
    entries = re.findall(r"^\.TP\n(.*)", page, re.MULTILINE)
    everywhere = {"-h", "--help", "--version"}
    known = set()
    for command, text, _ in walk(shell, program):
        name = command.partition(" ")[2]
        assert not name or name in sections or name in entries, command
        known |= flags_of(text)
        # A section may refer to a shared flag by its long name.
        missing = flags_of(text) - everywhere - flags_in(sections.get(name, page))
        assert not {flag for flag in missing if flag.startswith("--")}, command
    assert flags_in(" ".join(entries)) == known


def complete(shell, line):
    """What Tab offers at the end of the line."""
    words = " ".join(f"'{word}'" for word in line.split(" "))
    done = shell(
        f"source '{ROOT}/scripts/completion.bash'; COMP_WORDS=({words}); "
        "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
        'read -ra spec < <(complete -p "$COMP_WORDS"); '
        '"${spec[-2]}" "$COMP_WORDS" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; '
        'echo "${COMPREPLY[@]}"'
    )
    assert done.stderr == ""
    return done.stdout.split()


@pytest.mark.parametrize("command", [*PROGRAMS, "klangfeld room", "klangfeld room rate"])
def test_completion_offers_every_command_and_flag(shell, command):
    _, text, names = next(walk(shell, command))
    assert complete(shell, f"{command} ") == names
    assert set(complete(shell, f"{command} -")) == {f for f in flags_of(text) if f[1] == "-"}


@pytest.mark.parametrize(
    "line, offers",
    [
        ("klangfeld room p", ["plot", "presets"]),
        ("klangfeld bounce lab -i a.wav --for", ["--format"]),
        ("klangfeld-cluster --local st", ["start", "stop", "status"]),
        ("klangfeld-node --local start lab st", []),
    ],
)
def test_completion_in_the_middle_of_a_line(shell, line, offers):
    assert complete(shell, line) == offers
