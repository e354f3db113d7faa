"""The server under a feed, head-ends and REST writers at once, with flaps, dropped sessions and kills.

BYWAY_SOAK_ROUNDS and BYWAY_SOAK_SEED make it longer, or different. It prints the server's memory as it goes.
"""
import http.client
import os
import random
import subprocess
import threading
import unittest
from pathlib import Path

from bgp_speaker import Speaker, link_routes, node_route
from harness import BYWAY
from server_harness import ServerTest, wait_until

ROUNDS = int(os.environ.get("BYWAY_SOAK_ROUNDS", 24))
SEED = int(os.environ.get("BYWAY_SOAK_SEED", 1))
ROUTERS = range(1, 13)
GRID = [(n, n + 1) for n in ROUTERS if n % 4] + [(n, n + 4) for n in ROUTERS if n + 4 in ROUTERS]
LINKS = [link_routes(number, *ends) for number, ends in enumerate(GRID, 1)]
SETTINGS = '[bgp]\nsync_quiet = "200ms"\nsweep_delay = "1s"\n[pcep]\nlsp_gap = "50ms"\n[feedback]\nsettle = "200ms"\n'
# A growing history would fill SQLite's cache of 32 MiB bit by bit, which looks like a leak.
SETTINGS += "[store]\nhistory_entries = 500\n"


class Writer(threading.Thread):
    """Adds and removes LSPs of its own, and remembers what the server has acknowledged."""

    def __init__(self, name, seed, known):
        super().__init__(name=name, daemon=True)
        self.random, self.known, self.server, self.refusal = random.Random(seed), known, None, None
        self.stopping = threading.Event()

    def run(self):
        while not self.stopping.wait(0.01):
            name = f"{self.name}-{self.random.randrange(15)}"
            ends = [f"r{number}" for number in self.random.sample(ROUTERS, 2)]
            lsp = {"from": ends[0], "to": ends[1], "bandwidth": self.random.randrange(1, 400) * 10**6,
                   "protection": {"method": self.random.choice(["detour", "bypass"])}}
            removes = self.known.pop(name, None) and self.random.random() < 0.5
            try:  # While a write is under way, either outcome is right.
                reply = self.server.request(*(("DELETE", f"lsps/{name}") if removes else ("PUT", f"lsps/{name}", lsp)))
            except (OSError, http.client.HTTPException):
                return
            if reply.status // 100 != 2:
                self.refusal = reply.status, reply.body
                return
            self.known[name] = None if removes else lsp["bandwidth"]


class Soak(ServerTest):
    def start_server(self):
        self.server = self.serve("--db", "soak.db", "--bgp", "127.0.0.1:0", "--asn", 65000, "--pcep", "127.0.0.1:0",
                                 settings=SETTINGS)
        self.start_feed()

    def start_feed(self):
        self.speaker = Speaker.connect(int(self.server.get("feed")["listen"].rpartition(":")[2]))
        self.addCleanup(self.speaker.close)
        table = [route for link in LINKS if link not in self.down for route in link]
        self.speaker.announce(table + [node_route(number) for number in ROUTERS], end_of_rib=True)
        wait_until(lambda: not self.server.get("feed")["stale"] and self.server.get("network")["links"])

    def start_head_ends(self):
        self.lab = subprocess.Popen([BYWAY, "lab", self.network, "--pce", self.server.get("pcep")["listen"], "--stay"],
                                    stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(self.stop_head_ends, self.lab)
        wait_until(lambda: self.server.get("pcep")["sessions"] == len(ROUTERS))

    @staticmethod
    def stop_head_ends(lab):
        lab.kill()
        lab.wait()

    def flap(self):
        link = self.down[0] if len(self.down) == 2 else self.random.choice(LINKS)
        if link in self.down:
            self.down.remove(link)
            self.speaker.announce(link)
        else:
            self.down.append(link)
            self.speaker.withdraw(link)

    def drop_feed(self):
        self.speaker.close()
        wait_until(lambda: self.server.get("feed")["stale"])
        self.start_feed()

    def drop_head_ends(self):
        self.stop_head_ends(self.lab)
        wait_until(lambda: self.server.get("pcep")["sessions"] == 0)
        self.start_head_ends()

    def kill_server(self):
        self.assertIsNone(self.server.process.poll(), self.server.log())
        self.server.kill()
        self.stop_head_ends(self.lab)
        self.start_server()
        self.start_head_ends()

    def one_version(self):
        version = self.server.get("summary")["version"]
        network, plan = self.server.get("network"), self.server.get("plan")
        return self.server.get("summary")["version"] == version and (network, plan)

    def check(self, acknowledged):
        network, plan = wait_until(self.one_version)
        stored = {lsp["name"]: lsp["bandwidth"] for lsp in network.get("lsps", [])}
        self.assertEqual({name: stored.get(name) for name in acknowledged}, acknowledged)
        self.assertEqual([lsp["name"] for lsp in plan["lsps"]], list(stored))
        working = {link["name"] for link in network["links"] if link.get("up", True)}
        routes = [lsp["path"] for lsp in plan["lsps"]] + [bypass["path"] for bypass in plan["bypasses"]]
        routes += [backup.get("detour") for lsp in plan["lsps"] for backup in lsp.get("backups", [])]
        self.assertLessEqual({link for route in routes if route for link in route["links"]}, working)
        with self.subTest("the independent checker"):
            self.check_plan(self.write("now.json", network), plan)

    def resident_megabytes(self):
        return int(Path(f"/proc/{self.server.process.pid}/statm").read_text().split()[1]) * 4096 / 2**20

    def test_the_plan_stays_correct_and_nothing_acknowledged_is_lost(self):
        self.random, self.down, known = random.Random(SEED), [], {"a": {}, "b": {}}
        self.start_server()
        self.network = self.write("learned.json", self.server.get("network"))
        self.start_head_ends()
        for number in range(ROUNDS):
            writers = [Writer(name, self.random.random(), lsps) for name, lsps in known.items()]
            for writer in writers:
                writer.server = self.server
                writer.start()
            # The second half has no kills, so that a leak would show.
            events = [self.flap] * 3 + [self.drop_feed, self.drop_head_ends]
            kills = number < ROUNDS // 2 and number % 4 == 3
            for event in (self.flap, self.kill_server if kills else self.random.choice(events)):
                writers[0].stopping.wait(self.random.uniform(0.02, 0.15))
                event()
            for writer in writers:
                writer.stopping.set()
                writer.join()
                self.assertIsNone(writer.refusal)
            with self.subTest(seed=SEED, round=number):
                self.check(known["a"] | known["b"])
            if (number + 1) % max(1, ROUNDS // 10) == 0:
                print(f"round {number + 1}: {self.resident_megabytes():.1f} MB", flush=True)
        self.assertEqual(self.server.stop(), 0, self.server.log())


if __name__ == "__main__":
    unittest.main()
