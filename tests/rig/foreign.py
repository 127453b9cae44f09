"""A stand-in for a controller that is not ours. What it says is up to the test."""

import socket
import time

from . import osc
from .loopback import LOOPBACK, free_port
from .room import Room
from .stage import Stage
from .wait import PATIENCE

Peer = tuple[str, int]


def polygon(room: Room) -> bytes:
    corners = (float(value) for corner in room.polygon for value in corner)
    return osc.message("/WONDER/global/renderpolygon", room.name, len(room.polygon), *corners)


class ForeignController:
    """With `second_socket` it speaks from another port than the one it listens on."""

    def __init__(self, stage: Stage, bind: str = LOOPBACK, second_socket: bool = False) -> None:
        sockets = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(1 + second_socket)]
        for each in sockets:
            stage.enter_context(each).bind((bind, free_port()))
        self._ear, self._mouth = sockets[0], sockets[-1]
        self.port: int = self._ear.getsockname()[1]

    def hear(self, address: str) -> tuple[osc.Message, Peer]:
        """The next message to this address, and its sender."""
        deadline = time.monotonic() + PATIENCE
        while True:
            self._ear.settimeout(max(deadline - time.monotonic(), 0))
            packet, sender = self._ear.recvfrom(65536)
            for message in osc.decode(packet):
                if message[0] == address:
                    return message, sender

    def send_packet(self, peer: Peer, packet: bytes) -> None:
        self._mouth.sendto(packet, peer)

    def send(self, peer: Peer, address: str, *args: osc.Argument) -> None:
        self.send_packet(peer, osc.message(address, *args))
