"""An OSC client on loopback."""

import re
import socket
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from . import osc
from .loopback import LOOPBACK, free_port
from .wait import PATIENCE


class Reply(NamedTuple):
    address: str
    status: int
    text: str


class Client:
    """One socket that talks to one port. It answers the pings that it reads, and hides them."""

    def __init__(self, port: int, host: str = LOOPBACK, bind: str = LOOPBACK) -> None:
        self._target = (host, port)
        self._unread: deque[osc.Message] = deque()
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.port = free_port()
        self._socket.bind((bind, self.port))
        self.pings = 0
        self.answers_pings = True
        self.bundles = 0  # how many of the datagrams that it read were bundles

    def close(self) -> None:
        self._socket.close()

    def send_packet(self, packet: bytes) -> None:
        self._socket.sendto(packet, self._target)

    def send(self, address: str, *args: osc.Argument) -> None:
        self.send_packet(osc.message(address, *args))

    def until(self, wanted: Callable[[osc.Message], bool]) -> list[osc.Message]:
        """All unread messages up to and including the first that is wanted."""
        messages: list[osc.Message] = []
        deadline = time.monotonic() + PATIENCE
        while not (messages and wanted(messages[-1])):
            if self._unread:
                messages.append(self._unread.popleft())
            elif not self._receive(deadline - time.monotonic()):
                raise TimeoutError(f"the wanted message did not come; the last: {messages[-10:]}")
        return messages

    def reply(self) -> Reply:
        """The next reply, whatever it answers. Other messages before it are passed over."""
        return Reply(*self.until(lambda message: message[:1] == ("/WONDER/reply",))[-1][1:])

    def ask(self, address: str, *args: osc.Argument) -> Reply:
        """Sends a request and returns the next reply to its address."""
        self.send(address, *args)
        return Reply(*self.until(lambda message: message[:2] == ("/WONDER/reply", address))[-1][1:])

    def do(self, address: str, *args: osc.Argument) -> Reply:
        """Like `ask`, for a request that must succeed."""
        reply = self.ask(address, *args)
        assert reply.status == 0, reply
        return reply

    def query(self, *args: osc.Argument) -> list[osc.Message]:
        """The messages that answer a query. Earlier ones are passed over."""
        self.drain()
        self.send("/query", *args)
        *answer, reply = self.until(lambda message: message[:2] == ("/WONDER/reply", "/query"))
        assert reply[2] == 0, reply
        return answer

    def get(self, address: str, owner: int) -> osc.Message:
        """The values of one property of a source or group."""
        (message,) = self.query(address, owner)
        return message[2:]

    def drain(self) -> list[osc.Message]:
        """What came before the answer to a last request: shows, with no wait, what was not sent."""
        barrier = "/rig/barrier"  # an unknown address is answered in every mode
        self.send(barrier)
        return self.until(lambda message: message[:2] == ("/WONDER/reply", barrier))[:-1]

    def skim(self) -> None:
        """Takes what has come out of the socket, so that a flood does not overflow it."""
        while self._receive(0):
            pass

    def _receive(self, seconds: float) -> bool:
        self._socket.settimeout(max(seconds, 0))
        try:
            packet = self._socket.recv(65536)
        except (TimeoutError, BlockingIOError):
            return False
        self.bundles += packet.startswith(b"#bundle")
        for message in osc.decode(packet):
            if ping := re.fullmatch(r"(/WONDER/stream/\w+)/ping", message[0]):
                self.pings += 1
                if self.answers_pings:
                    self.send(f"{ping[1]}/pong", message[1])
            else:
                self._unread.append(message)
        return True
