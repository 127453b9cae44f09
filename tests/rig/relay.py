"""A bad network between one renderer and its controller, on loopback."""

import heapq
import random
import select
import socket
import threading
import time

from .loopback import LOOPBACK, free_port
from .stage import Stage


class Relay:
    """Passes datagrams both ways. Its faults can be set while it runs."""

    def __init__(self, stage: Stage, controller_port: int, seed: int = 1) -> None:
        self.loss = 0.0  # the share that is dropped
        self.delay = 0.0  # seconds
        self.jitter = 0.0  # up to so many seconds more, which reorders them
        self._random = random.Random(seed)
        self._controller = (LOOPBACK, controller_port)
        self._socket = stage.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self.port = free_port()
        self._socket.bind((LOOPBACK, self.port))
        self._closing = threading.Event()
        thread = threading.Thread(target=self._run)
        thread.start()
        stage.callback(thread.join)
        stage.callback(self._closing.set)

    def _run(self) -> None:
        held: list[tuple[float, bytes, tuple[str, int]]] = []
        renderer = None
        while not self._closing.is_set():
            wait = max(held[0][0] - time.monotonic(), 0) if held else 0.05
            if select.select([self._socket], [], [], wait)[0]:
                packet, sender = self._socket.recvfrom(65536)
                if sender != self._controller:
                    renderer = sender
                target = renderer if sender == self._controller else self._controller
                if target and self._random.random() >= self.loss:
                    due = time.monotonic() + self.delay + self.jitter * self._random.random()
                    heapq.heappush(held, (due, packet, target))
            while held and held[0][0] <= time.monotonic():
                self._socket.sendto(*heapq.heappop(held)[1:])
