#!/usr/bin/env python3
"""Has many routers synchronise with the server at once, on loopback, and times the keepalives meanwhile.

    tests/bench/pcep_sync.py [SESSIONS [LSPS [METHOD]]]     by default 1000 100000 bypass

With `detour` the routers announce the BERO. Keepalives are due every second, in place of every 30. It exits 1
if one is missed, a session ends, or an LSP is lost.
"""
import ipaddress
import math
import random
import resource
import selectors
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
import pcep_peer as pcep  # noqa: E402
from server_harness import Server  # noqa: E402

KEEPALIVE_SECONDS = 1


class Torus:
    """Routers on a grid whose edges join, with LSPs that run along a row and then a column."""

    def __init__(self, least):
        self.side = max(9, math.ceil(math.sqrt(least)))

    def router_id(self, x, y):
        return str(ipaddress.ip_address("10.1.0.1") + x % self.side + y % self.side * self.side)

    def network(self):
        places = [(x, y) for x in range(self.side) for y in range(self.side)]
        return {"nodes": [{"name": "r" + self.router_id(*at), "router_id": self.router_id(*at)} for at in places],
                "links": [{"from": "r" + self.router_id(x, y), "to": "r" + self.router_id(*to), "bandwidth": "100G"}
                          for x, y in places for to in [(x + 1, y), (x, y + 1)]]}

    def sync(self, number, count, dice):
        x, y = number % self.side, number // self.side
        stream = b""
        for plsp_id in range(1, count + 1):
            across, down, way = dice.randint(1, 4), dice.randint(0, 4), dice.choice([1, -1])
            route = [self.router_id(x + way * step, y) for step in range(1, across + 1)]
            route += [self.router_id(x + way * across, y + way * step) for step in range(1, down + 1)]
            report = pcep.report(plsp_id, f"lsp-{number}-{plsp_id}", self.router_id(x, y), route[-1], route,
                                 pcep.UP | pcep.SYNC, 10_000_000)
            stream += pcep.message(pcep.REPORT, report)
        return stream + pcep.END_OF_SYNC


class Session:
    def __init__(self, endpoint, number, stream):
        self.socket = pcep.Router(endpoint, str(ipaddress.ip_address("127.1.0.1") + number)).socket
        self.socket.setblocking(False)
        self.output, self.input = bytearray(stream), bytearray()
        self.heard_at, self.longest_silence, self.heard = None, 0, 0

    def write(self):
        try:
            del self.output[:self.socket.send(self.output)]
        except BlockingIOError:
            pass

    def read(self):
        if not (data := self.socket.recv(65536)):
            sys.exit("the server closed a session")
        self.input += data
        for raw in pcep.split_messages(self.input):
            if raw[1] not in (pcep.OPEN, pcep.KEEPALIVE):
                sys.exit("the server sent " + raw.hex())
            if raw[1] == pcep.KEEPALIVE:
                self.note_silence()
                self.heard_at, self.heard = time.monotonic(), self.heard + 1

    def note_silence(self):
        self.longest_silence = max(self.longest_silence, time.monotonic() - (self.heard_at or math.inf))


def measure(server, streams, lsps):
    endpoint, selector = pcep.endpoint_of(server), selectors.DefaultSelector()
    sessions = [Session(endpoint, number, stream) for number, stream in enumerate(streams)]
    for session in sessions:
        selector.register(session.socket, selectors.EVENT_READ, session)
    began = next_round = time.monotonic()
    synced = stored = None
    # It goes on a little, so that a short run sees keepalives too.
    while not stored or time.monotonic() < began + stored + 3:
        if time.monotonic() >= next_round:
            next_round = time.monotonic() + KEEPALIVE_SECONDS / 4
            for session in sessions:
                session.output += b"" if session.output else pcep.message(pcep.KEEPALIVE)
                session.write()
            totals = server.get("pcep")
            if not synced and totals["lsps"]["up"] == lsps:
                synced = time.monotonic() - began
            if synced and not stored and server.get("lsps?limit=1")["total"] == lsps:
                stored = time.monotonic() - began
            if time.monotonic() > began + 900:
                sys.exit(f"not all LSPs arrived: {totals}")
        for key, _ in selector.select(0.02):
            key.data.read()
    for session in sessions:
        session.note_silence()
    longest = max(session.longest_silence for session in sessions)
    peak = next(line for line in Path(f"/proc/{server.process.pid}/status").read_text().splitlines() if "VmHWM" in line)
    print(f"{len(sessions)} sessions, {lsps} LSPs: synchronised in {synced:.1f} s, "
          f"planned and stored in {stored:.1f} s")
    print(f"{sum(session.heard for session in sessions)} keepalives, due every {KEEPALIVE_SECONDS} s: "
          f"longest gap {longest:.2f} s")
    print(f"peak memory {int(peak.split()[1]) // 1024} MiB")
    return longest < 2 * KEEPALIVE_SECONDS and server.get("pcep")["sessions"] == len(sessions)


def main(sessions=1000, lsps=100_000, method="bypass"):
    sessions, each = int(sessions), int(lsps) // int(sessions)
    resource.setrlimit(resource.RLIMIT_NOFILE, [resource.getrlimit(resource.RLIMIT_NOFILE)[1]] * 2)
    torus, dice = Torus(sessions), random.Random(1)
    greeting = pcep.open_message(method == "detour", KEEPALIVE_SECONDS,
                                 4 * KEEPALIVE_SECONDS) + pcep.message(pcep.KEEPALIVE)
    streams = [greeting + torus.sync(number, each, dice) for number in range(sessions)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "settings.toml").write_text(f"[pcep]\nkeepalive = {KEEPALIVE_SECONDS}\n")
        server = Server(folder, ["--db", "state.db", "--pcep", "127.0.0.1:0", "--config", "settings.toml"])
        try:
            server.put("network", torus.network())
            return 0 if measure(server, streams, each * sessions) else 1
        finally:
            server.kill()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
