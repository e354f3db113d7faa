"""The PCE in a network namespace of its own: FRR's pathd and `byway lsr` as clients, and the allow-list."""
import ctypes
import os
import shutil
import subprocess
import time
import unittest
from pathlib import Path

import pcep_peer as pcep
from harness import BYWAY
from server_harness import ServerTest, wait_until

FRR = Path("/usr/lib/frr")
CLONE_NEWNET = 0x40000000
PCE, ROUTER, STRANGER = "10.254.0.1", "10.255.0.1", "10.254.0.9"

PATHD = f"""
segment-routing
 traffic-eng
  segment-list over-b
   index 1 mpls label 17001
  exit
  policy color 10 endpoint 10.255.0.4
   name fixed
   candidate-path preference 1 name listed explicit segment-list over-b
  exit
  policy color 20 endpoint 10.255.0.3
   name asked
   candidate-path preference 1 name computed dynamic
  exit
  pcep
   pce byway
    address ip {PCE}
    source-address ip {ROUTER}
    timer keep-alive 1 min-peer-keep-alive 1 dead-timer 10 min-peer-dead-timer 4
    pce-initiated
   exit
   pcc
    peer byway
"""


def setUpModule():
    if not shutil.which("ip") or ctypes.CDLL(None).unshare(CLONE_NEWNET) != 0:
        raise unittest.SkipTest("a network namespace needs root and iproute2")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    # Without an IPv6 address pathd waits 20 s for one.
    for address in PCE, ROUTER, STRANGER, "2001:db8::1":
        subprocess.run(["ip", "address", "add", address, "dev", "lo"], check=True)


class Namespace(ServerTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve("--network", "draft02-figure", "--pcep", PCE,
                                 settings=f'[pcep]\nallow = ["{ROUTER}"]\nkeepalive = 1\ndead_timer = 10\n')

    def test_only_listed_peers_get_an_open(self):
        for source, allowed in (STRANGER, False), ("127.0.0.1", False), (ROUTER, True):
            router = pcep.Router((PCE, 4189), source)
            self.addCleanup(router.close)
            self.assertEqual(router.receive() is not None, allowed, source)
        self.assertIn(STRANGER + " is not on the allow-list", self.server.log())

    def daemon(self, name, *arguments):
        process = subprocess.Popen([FRR / name, "-P", "0", "-f", os.devnull, "-i", self.folder / f"{name}.pid", "-z",
                                    self.folder / "zebra.api", "--vty_socket", self.folder, *arguments],
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        wait_until((self.folder / f"{name}.vty").exists)
        return process

    def vtysh(self, *arguments):
        return subprocess.run(["vtysh", "--vty_socket", self.folder, *arguments], capture_output=True, text=True,
                              check=True).stdout

    @unittest.skipUnless((FRR / "pathd").exists(), "frr is not installed")
    def test_pathd_holds_a_session_syncs_and_gets_no_path(self):
        server = self.server
        shutil.chown(self.folder, "frr", "frr")
        self.daemon("zebra")
        pathd = self.daemon("pathd", "-M", "pathd_pcep")
        self.vtysh("-f", self.write("pathd.conf", PATHD))
        wait_until(lambda: server.metrics()['byway_pcep_events_total{event="no-path"}'])
        # Longer than either side's dead timer.
        time.sleep(11)

        session, = server.get("pcep/sessions")["sessions"]
        self.assertEqual((session["state"], session["node"], session["setup_types"]), ("up", "A", ["segment-routing"]))
        self.assertNotIn("error", session)
        self.assertEqual(server.metrics()['byway_pcep_connections_total{event="up"}'], 1)
        self.assertIn(("fixed-listed", "unsupported"),
                      [(lsp["name"], lsp["state"]) for lsp in server.get("pcep/lsps")["lsps"]])
        self.assertEqual(server.get("lsps")["total"], 1)
        self.assertIsNone(pathd.poll())
        shown = self.vtysh("-c", "show sr-te pcep session")
        self.assertRegex(shown, r"Session Status UP")
        self.assertRegex(shown, r"Message PcRep:\s+0\s+[1-9]")
        self.assertRegex(shown, r"Message Error:\s+0\s+0")


class RawSocketRouters(ServerTest):
    """Router A and the PCE are in this namespace, and B in another, two cables away."""

    def ip(self, *words):
        subprocess.run(["ip", *words], check=True)

    def router(self, *command):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)

    def test_byway_lsr_is_a_head_end(self):
        far = f"byway-pcep-{os.getpid()}"
        self.ip("netns", "add", far)
        self.addCleanup(self.ip, "netns", "del", far)
        self.ip("-n", far, "link", "set", "lo", "up")
        self.ip("-n", far, "address", "add", "10.255.0.2", "dev", "lo")
        for cable in "1", "2":
            self.ip("link", "add", "near" + cable, "up", "type", "veth", "peer", "far" + cable, "netns", far)
            self.ip("address", "add", f"10.0.{cable}.1/24", "dev", "near" + cable)
            self.ip("-n", far, "address", "add", f"10.0.{cable}.2/24", "dev", "far" + cable)
            self.ip("-n", far, "link", "set", "far" + cable, "up")
        self.ip("route", "add", "10.255.0.2", "via", "10.0.2.2")
        self.ip("-n", far, "route", "add", ROUTER, "via", "10.0.2.1")
        network = {"nodes": [{"name": "A", "router_id": ROUTER}, {"name": "B", "router_id": "10.255.0.2"}],
                   "links": [{"name": f"cable{n}", "from": "A", "to": "B", "metric": n, "from_address": f"10.0.{n}.1",
                              "to_address": f"10.0.{n}.2"} for n in (1, 2)]}
        key = self.write("key", "sesame\n")
        server = self.serve("--network", self.write("bare.json", network), "--pcep", "127.0.0.1:0",
                            settings='[[pcep.md5]]\npeers = ["127.0.0.1"]\nsecret_file = "key"\n')
        own = self.write("own.json", {**network, "lsps": [{"name": "asked", "from": "A", "to": "B"}]})
        self.router("ip", "netns", "exec", far, BYWAY, "lsr", own, "--node", "B")
        self.router(BYWAY, "lsr", own, "--node", "A", "--pce", server.get("pcep")["listen"], "--pce-md5-file", key)
        server.post("lsps", {"name": "initiated", "from": "A", "to": "B"})
        wait_until(lambda: server.get("pcep")["backups"]["confirmed"] == 2)
        self.ip("-n", far, "link", "set", "far1", "down")
        wait_until(lambda: server.get("pcep")["backups"]["in-use"] == 2)


if __name__ == "__main__":
    unittest.main()
