"""The server learning its network through BGP-LS: from a scripted speaker, and from gobgpd."""
import shutil
import socket
import subprocess
import unittest

import bgp_speaker as bgp
from bgp_speaker import Speaker, link_routes, node_route
from server_harness import ServerTest, wait_until

# r1 reaches r2 directly, round by r3, or further round by r4.
LINKS = {"r1-r2": (1, 1, 2), "r1-r3": (2, 1, 3), "r2-r3": (3, 2, 3), "r1-r4": (4, 1, 4, 20), "r2-r4": (5, 2, 4, 20)}
LSP = {"name": "x", "from": "r1", "to": "r2", "bandwidth": "1G"}
QUICK = '[bgp]\nsync_quiet = "300ms"\nsweep_delay = "1s"\nconnect_retry = "100ms"\n'


def routes_of(*names):
    return [route for name in names for route in link_routes(*LINKS[name])]


NODES = [node_route(number) for number in range(1, 5)]
TABLE = routes_of(*LINKS) + NODES


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class FeedTest(ServerTest):
    def listen(self, *arguments, settings="", asn=65000):
        self.server = self.serve("--bgp", "127.0.0.1:0", "--asn", asn, *arguments, settings=QUICK + settings)
        self.port = int(self.server.get("feed")["listen"].rpartition(":")[2])

    def speak(self, routes=TABLE, **options):
        speaker = Speaker.connect(self.port, **options)
        self.addCleanup(speaker.close)
        if routes:
            speaker.announce(routes, end_of_rib=True)
        return speaker

    def links(self):
        return {link["name"]: link for link in self.server.get("network")["links"]}

    def await_links(self, names):
        wait_until(lambda: {name for name, link in self.links().items() if link.get("up", True)} == set(names))

    def await_stale(self, stale):
        wait_until(lambda: self.server.get("feed")["stale"] == stale)

    def detour(self):
        return self.server.get("lsps/x")["backups"][0]["detour"]["nodes"]

    def version(self):
        return self.server.get("summary")["version"]


class ScriptedPeer(FeedTest):
    def test_a_table_is_one_version_and_survives_what_is_unknown_or_bad(self):
        self.listen(asn=4200000000)
        before = self.version()
        nlri, values = TABLE[0]
        odd = [(bgp.tlv(6, b"segment routing"), b""), (nlri, values + b"\x04\x44\x00\x09")]
        self.speak(TABLE + odd, asn=4200000000)
        self.await_stale(False)
        self.assertEqual(self.version(), before + 1)
        self.assertEqual(self.links()["r1-r2"], {
            "name": "r1-r2", "from": "r1", "to": "r2", "metric": 10, "igp_metric": 10, "bandwidth": 10**10,
            "from_address": "10.0.1.1", "to_address": "10.0.1.2", "area": "level-2"})
        peer, = self.server.get("feed")["peers"]
        self.assertEqual((peer["state"], peer["routes"], peer["discarded"]), ("established", 14, 1))
        self.assertEqual(self.server.metrics()["byway_bgp_sessions"], 1)
        self.assertEqual(self.server.log().count("(AS 4200000000) is up"), 1)

    def test_names_that_arrive_late_reach_the_lsps(self):
        self.listen()
        speaker = self.speak(routes_of(*LINKS))
        self.await_stale(False)
        self.server.post("lsps", LSP | {"from": "0000.0000.0001", "to": "0000.0000.0002"})
        speaker.announce(NODES)
        self.await_links(LINKS)
        self.assertEqual(self.detour(), ["r1", "r3", "r2"])

    def test_a_lost_feed_is_stale_until_the_next_sync_sweeps_it(self):
        self.listen()
        speaker = self.speak(hold=3)
        self.await_stale(False)
        speaker.silent = True
        self.assertEqual(speaker.ending(), (4, 0))
        self.await_stale(True)
        self.assertEqual(self.server.get("summary")["feed"], {"stale": True, "sessions": 0})
        self.await_links(LINKS)
        self.speak([route for route in TABLE if route not in routes_of("r2-r4")])
        self.await_stale(False)
        wait_until(lambda: set(self.links()) == set(LINKS) - {"r2-r4"})

    def test_two_peers_cover_for_each_other_and_the_operator_can_sweep(self):
        self.listen()
        first = self.speak()
        second = self.speak(routes_of("r1-r2", "r1-r3", "r2-r3") + NODES, identifier="10.255.0.253")
        wait_until(lambda: [peer["sync"] for peer in self.server.get("feed")["peers"]] == ["current"] * 2)
        first.close()
        self.await_stale(True)
        second.withdraw(routes_of("r1-r3")[:1])
        self.await_links(set(LINKS) - {"r1-r3"})
        self.assertFalse(self.server.post("feed/sweep")["stale"])
        self.assertEqual(set(self.links()), {"r1-r2", "r1-r3", "r2-r3"})

    def test_a_flapping_link_is_held_down(self):
        self.listen(settings='flap_hold = "1h"\nlongest_flap_hold = "1h"')
        speaker = self.speak()
        for _ in range(3):
            self.await_links(LINKS)
            speaker.withdraw(routes_of("r1-r3"))
            self.await_links(set(LINKS) - {"r1-r3"})
            speaker.announce(routes_of("r1-r3"))
        wait_until(lambda: self.server.get("feed")["damped_links"] == ["r1-r3"])
        self.assertFalse(self.links()["r1-r3"]["up"])
        self.assertIn("flaps", self.server.get("history?kind=feed&subject=r1-r3")["entries"][0]["summary"])

    def test_known_lsps_are_not_counted_twice(self):
        self.listen()
        speaker = self.speak(TABLE + link_routes(*LINKS["r1-r2"], held=2e9))
        self.await_stale(False)
        self.server.post("lsps", LSP)
        speaker.announce(link_routes(*LINKS["r1-r2"], metric=11, held=3e9))
        wait_until(lambda: self.links()["r1-r2"]["metric"] == 11)
        self.assertEqual(self.links()["r1-r2"]["reserved"], 2 * 10**9)
        self.assertEqual(self.links()["r1-r2"]["reverse"], {"reserved": 3 * 10**9})
        self.server.post("lsps", LSP | {"name": "y", "from": "r2", "to": "r1", "path": {"links": ["r1-r2"]}})
        wait_until(lambda: "reverse" not in self.links()["r1-r2"])

    def test_the_overlay_and_patches_outlast_flaps_and_restarts(self):
        arguments = "--db", "state.db", "--overlay", self.write("o.csv", "From;To;SRLG\nr2;r1;7\n")
        self.listen(*arguments)
        speaker = self.speak()
        self.await_stale(False)
        self.server.post("lsps", LSP)
        reply = self.server.put("overlay", {"links": [{"address": "10.0.2.2", "srlgs": [7]}, {"name": "r9-r8"}]})
        self.assertIn("r9-r8", reply["warnings"][0])
        self.assertEqual(self.detour(), ["r1", "r4", "r2"])
        self.server.patch("links/r2-r3", {"up": False, "reverse": {"metric": 99}})
        self.server.patch("nodes/r1", {"vendor": "junos"})
        self.assertIn("come from the routers", self.server.patch("links/r1-r2", {"lan": "x"}, status=400)["detail"])
        expected = self.server.get("network")
        self.assertEqual(self.links()["r2-r3"]["reverse"], {"metric": 99})

        speaker.withdraw(routes_of("r1-r3"))
        self.await_links(set(LINKS) - {"r1-r3", "r2-r3"})
        self.assertFalse(self.server.patch("links/r1-r3", {"up": True}).get("up", True))
        self.server.patch("links/r1-r3", {"up": False})
        speaker.announce(link_routes(*LINKS["r1-r3"], metric=11))
        wait_until(lambda: self.links()["r1-r3"]["metric"] == 11)
        self.assertFalse(self.links()["r1-r3"]["up"])
        self.server.patch("links/r1-r3", {"up": True})
        speaker.announce(routes_of("r1-r3"))
        wait_until(lambda: self.server.get("network") == expected)

        version = self.version()
        self.assertEqual(self.server.stop(), 0)
        self.assertEqual(speaker.ending(), (6, 2))
        self.listen(*arguments)
        self.assertTrue(self.server.get("feed")["stale"])
        self.speak()
        self.await_stale(False)
        self.assertEqual((self.server.get("network"), self.version()), (expected, version))
        self.server.delete("overlay")
        self.await_links(LINKS)
        self.assertEqual(self.links()["r1-r2"]["srlgs"], [7])

    def test_without_a_feed_a_patch_still_wins_over_the_overlay(self):
        overlay = self.write("o.json", {"links": [{"name": "A-B", "srlgs": [7], "maintenance": True}]})
        self.server = self.serve("--network", "draft02-figure", "--overlay", overlay)
        self.assertTrue(self.links()["A-B"]["draining"])
        self.server.patch("links/A-B", {"draining": False, "srlgs": [8]})
        self.assertEqual((self.links()["A-B"].get("draining"), self.links()["A-B"]["srlgs"]), (None, [8]))

    def test_only_internal_and_listed_peers_get_a_session(self):
        self.listen(settings='[[bgp.peers]]\naddress = "127.0.0.9"\nasn = 64512')
        self.assertEqual(self.speak(None, asn=64512).ending(), (2, 2))
        self.assertIn("AS 64512, not AS 65000", self.server.log())
        first = self.speak(asn=64512, source="127.0.0.9")
        self.await_links(LINKS)
        self.speak(asn=64512, source="127.0.0.9")
        self.assertEqual(first.ending(), (6, 7))

    def test_tcp_md5_keeps_out_a_peer_without_the_key(self):
        self.listen(settings='password = "right"')
        for password in (None, "wrong"):
            with self.assertRaises(TimeoutError):
                self.speak(password=password, timeout=0.5)
        self.speak(password="right")
        self.await_links(LINKS)

    def test_it_connects_with_a_key_and_again_after_a_loss(self):
        with socket.create_server(("127.0.0.1", 0)) as reflector:
            bgp.sign(reflector, "127.0.0.7", "key")
            reflector.settimeout(60)
            self.server = self.serve(settings=QUICK + 'asn = 65000\n[[bgp.peers]]\nsource = "127.0.0.7"\n'
                                     f'address = "127.0.0.1:{reflector.getsockname()[1]}"\npassword = "key"')
            for _ in range(2):
                speaker = Speaker(reflector.accept()[0])
                speaker.announce(TABLE)
                self.await_stale(False)
                speaker.close()
                self.await_stale(True)

    def test_unsafe_or_incomplete_settings_are_refused(self):
        self.assertIn("--asn", self.byway("serve", "--check", "--bgp", "127.0.0.1:1790", status=2).stderr)
        self.assertIn("who may connect",
                      self.byway("serve", "--check", "--bgp", "0.0.0.0:1790", "--asn", 1, status=2).stderr)


GOBGPD_PEER = """
[[neighbors]]
config = {{neighbor-address = "{address}", peer-as = 65000}}
transport.config = {{passive-mode = true}}
route-reflector.config = {{route-reflector-client = true, route-reflector-cluster-id = "10.255.0.100"}}
afi-safis = [{{config = {{afi-safi-name = "ls"}}}}]
"""


@unittest.skipUnless(shutil.which("gobgpd"), "gobgpd is not installed")
class RouteReflector(FeedTest):
    def start_reflector(self, routes):
        """The routes come from 127.0.0.2, and are reflected to the server on 127.0.0.3."""
        settings = ('[global.config]\nas = 65000\nrouter-id = "10.255.0.100"\n'
                    f'port = {self.port}\nlocal-address-list = ["127.0.0.1"]\n')
        for address in ("127.0.0.2", "127.0.0.3"):
            settings += GOBGPD_PEER.format(address=address)
        with (self.folder / "gobgpd.log").open("ab") as log:
            process = subprocess.Popen(["gobgpd", "-f", self.write("gobgpd.toml", settings), "--pprof-disable",
                                        "--api-hosts", f"127.0.0.1:{free_port()}"], stdout=log, stderr=log)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        wait_until(lambda: self.server.get("summary")["feed"]["sessions"] == 1)
        return process, self.speak(routes, source="127.0.0.2")

    def test_the_ted_is_learned_and_followed_and_a_restart_changes_no_plan(self):
        self.port = free_port()
        self.server = self.serve(settings='[bgp]\nasn = 65000\nconnect_retry = "100ms"\n[[bgp.peers]]\n'
                                 f'address = "127.0.0.1:{self.port}"\nsource = "127.0.0.3"')
        gobgpd, feeder = self.start_reflector(TABLE)
        self.await_links(LINKS)
        self.server.post("lsps", LSP)
        self.server.post("lsps", {"name": "apart", "from": "r4", "to": "r2"})
        self.assertEqual(self.detour(), ["r1", "r3", "r2"])
        untouched = self.server.get("lsps/apart")["backups"]

        feeder.withdraw(routes_of("r2-r3"))
        self.await_links(set(LINKS) - {"r2-r3"})
        self.assertEqual(self.detour(), ["r1", "r4", "r2"])
        self.assertEqual(self.server.get("lsps/apart")["backups"], untouched)

        plan, version = self.server.get("plan"), self.version()
        gobgpd.terminate()
        gobgpd.wait(60)
        self.await_stale(True)
        self.start_reflector([route for route in TABLE if route not in routes_of("r2-r3")])
        wait_until(lambda: [peer["sync"] for peer in self.server.get("feed")["peers"]] == ["current"])
        self.assertFalse(self.server.get("feed")["stale"])
        self.assertEqual((self.server.get("plan"), self.version()), (plan, version))


if __name__ == "__main__":
    unittest.main()
