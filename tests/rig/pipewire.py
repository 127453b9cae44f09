"""A private PipeWire daemon in the place of a JACK server."""

import subprocess

from .jack import Jack
from .stage import Stage

_CONFIG = """
context.properties = {
    core.daemon = true, core.name = pipewire-0, support.dbus = false
    default.clock.rate = 48000, default.clock.quantum = 1024, default.clock.max-quantum = 8192
}
context.spa-libs = { support.* = support/libspa-support }
context.modules = [
    { name = libpipewire-module-rt, flags = [ ifexists nofail ] }
    { name = libpipewire-module-protocol-native }
    { name = libpipewire-module-metadata }
    { name = libpipewire-module-spa-node-factory }
    { name = libpipewire-module-client-node }
    { name = libpipewire-module-access }
    { name = libpipewire-module-link-factory }
]
context.objects = [
    { factory = spa-node-factory
      args = { factory.name = support.node.driver, node.name = dummy, priority.driver = 1 } }
]
"""


class PipeWire(Jack):
    """All later processes of the stage get its JACK library. A late cycle is lost here."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage, "pipewire-0")
        query = ["pw-jack", "printenv", "LD_LIBRARY_PATH"]
        stage.env["LD_LIBRARY_PATH"] = subprocess.check_output(query, text=True).strip()
        stage.env["PIPEWIRE_RUNTIME_DIR"] = stage.env["XDG_RUNTIME_DIR"] = str(stage.dir)
        stage.env["PIPEWIRE_REMOTE"] = "pipewire-0"
        stage.env["DISABLE_RTKIT"] = "1"
        self._config = stage.write("pipewire.conf", _CONFIG)
        self.restart()

    def restart(self) -> None:
        self.server = self.stage.start("pipewire", "-c", self._config, checked=False)
        self.server.wait_for("the daemon is up", lambda: self.tool("jack_samplerate"))

    def force(self, setting: str, value: int) -> None:
        """Changes the "quantum" or the "rate" under the running clients."""
        self.tool("pw-metadata", "-n", "settings", 0, f"clock.force-{setting}", value)
