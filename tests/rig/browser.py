"""Headless Chromium, and the control page as a user handles it."""

import os
import shutil
import socket
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from selenium.webdriver import Chrome, ChromeOptions, Keys
from selenium.webdriver.chrome.service import Service

from .loopback import LOOPBACK, free_port
from .wait import wait_for

Pixel = tuple[float, float]

_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-dev-shm-usage", "--no-first-run", "--disable-quic"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--no-proxy-server", f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}"),
)

# What a user could reach: by its label, its selector, or the text on it.
_FIND = """
const name = arguments[0];
const all = name[0] === "#" ? [...document.querySelectorAll(name)]
    : [...document.querySelectorAll("button, [aria-label]")].filter((each) =>
        [each.ariaLabel, each.textContent, each.querySelector(".name")?.textContent].includes(name)
        && each.matches(arguments[1]));
return all.find((each) => each.checkVisibility() && !each.closest("[inert]"));
"""


def _program(name: str) -> str:
    path = shutil.which(name)
    assert path, f"{name} is not on the PATH; run scripts/install-deps test"
    return path


@contextmanager
def chromium() -> Iterator[Any]:
    """Selenium's driver, which is only partly annotated."""
    options: Any = ChromeOptions()
    options.binary_location = _program("chromium")
    for flag in (*_FLAGS, *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.ignore_local_proxy_environment_variables()
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    service = Service(_program("chromedriver"), port=free_port(kind=socket.SOCK_STREAM))
    with Chrome(service=service, options=options) as driver:
        yield driver


class Page:
    """A window of its own, which is connected and has drawn the room."""

    def __init__(
        self,
        driver: Any,
        port: int,
        size: tuple[int, int] = (1280, 800),
        touch: bool = False,
        path: str = "/",
    ) -> None:
        self._driver, self._touch, self._home = driver, touch, driver.window_handles[0]
        driver.switch_to.new_window("window")
        self._handle = driver.current_window_handle
        self._devtools("Emulation.setFocusEmulationEnabled", enabled=True)
        self._devtools("Emulation.setTouchEmulationEnabled", enabled=touch, maxTouchPoints=5)
        self.resize(*size)
        driver.get(f"http://{LOOPBACK}:{port}{path}")
        self.find("Mute")

    @property
    def driver(self) -> Any:
        if self._driver.current_window_handle != self._handle:
            self._driver.switch_to.window(self._handle)
        return self._driver

    def close(self) -> None:
        """Fails if the page has thrown an error or broken its content security policy."""
        log = self.driver.get_log("browser")
        self.driver.close()
        self._driver.switch_to.window(self._home)
        assert not [entry for entry in log if entry["source"] != "network"]

    def resize(self, width: int, height: int, scale: float = 1) -> None:
        self._devtools(
            "Emulation.setDeviceMetricsOverride",
            width=width, height=height, deviceScaleFactor=scale, mobile=False,
        )

    def evaluate(self, expression: str, *args: object) -> Any:
        """JavaScript that sees the page's `desk` and `view`, and `args`, after the next frame."""
        return self.driver.execute_script(
            "const args = arguments, { desk, view } = await import('/main.js');"
            f"await new Promise(requestAnimationFrame); return {expression};",
            *args,
        )

    def find(self, name: str, kind: str = "*") -> Any:
        def look() -> object:
            return self.driver.execute_script(_FIND, name, kind)

        return wait_for(f"“{name}”", look)

    def text(self, selector: str) -> str:
        """What can be read there; empty if it is hidden."""
        return str(self.driver.find_element("css selector", selector).text)

    def value(self, label: str) -> str:
        return str(self.find(label, "input").get_property("value"))

    def wait_for_text(self, selector: str, text: str) -> None:
        wait_for(f"“{text}” in {selector}", lambda: text in self.text(selector))

    def wait_for_value(self, label: str, value: str) -> None:
        wait_for(f"{value} in {label}", lambda: self.value(label) == value)

    def click(self, name: str) -> None:
        self.find(name, "button").click()

    def enter(self, label: str, text: str) -> None:
        self.find(label, "input").send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)

    def middle(self, name: str, kind: str = "*") -> Pixel:
        box = self.find(name, kind).rect
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def pixel(self, position: Sequence[float]) -> Pixel:
        """Where a point of the room is seen."""
        return self._in_window(self.evaluate("view.camera.project(args[0])", list(position)))

    def marker(self, number: int, kind: str = "source") -> Pixel:
        """Where a source or group is drawn."""
        find = "view.markers.find(({ thing }) => thing.id === args[0] && thing.kind === args[1])"
        wait_for(f"{kind} {number}", lambda: bool(self.evaluate(find, number, kind)))
        return self._in_window(self.evaluate(f"{find}.at", number, kind))

    def colour(self, position: Sequence[float]) -> list[int]:
        """The red, green and blue that the canvas has at a point of the room."""
        read = "({ x, y }) => [...view.context.getImageData(x, y, 1, 1).data]"
        return list(self.evaluate(f"({read})(view.camera.project(args[0]))", list(position))[:3])

    def drag(self, *ways: tuple[Pixel, Pixel], steps: int = 4, shift: bool = False) -> None:
        """From where to where, for the mouse or for each finger."""
        self._point("Pressed", "Start", [start for start, _ in ways], shift)
        for share in (step / steps for step in range(1, steps + 1)):
            pixels = [(x + share * (u - x), y + share * (v - y)) for (x, y), (u, v) in ways]
            self._point("Moved", "Move", pixels, shift)
        self._point("Released", "End", [end for _, end in ways], shift)

    def _point(self, mouse: str, touch: str, pixels: list[Pixel], shift: bool) -> None:
        points = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(pixels)]
        if self._touch:
            touching = points if touch != "End" else []
            self._devtools("Input.dispatchTouchEvent", type=f"touch{touch}", touchPoints=touching)
        else:
            self._devtools(
                "Input.dispatchMouseEvent", type=f"mouse{mouse}", x=pixels[0][0], y=pixels[0][1],
                button="left", buttons=int(touch != "End"), clickCount=1, modifiers=8 * shift,
            )

    def _in_window(self, pixel: dict[str, float]) -> Pixel:
        box = self.find("#canvas").rect
        return box["x"] + pixel["x"], box["y"] + pixel["y"]

    def _devtools(self, method: str, **parameters: object) -> None:
        self.driver.execute_cdp_cmd(method, parameters)
