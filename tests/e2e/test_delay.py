"""Links' delay, capacity and members: from the wire, through the server and its store, to --max-added-delay."""
import json
import shutil
import socket
import struct
import subprocess
import time
import unittest
from pathlib import Path

import bgp_speaker as bgp
import test_feed as feed
from harness import BYWAY
from server_harness import ServerTest, wait_until

ANOMALOUS = 1 << 31


def with_delay(routes, average, least=None):
    """RFC 8571 sections 2.1 and 2.2."""
    values = bgp.tlv(1114, struct.pack("!I", average))
    if least is not None:
        values += bgp.tlv(1115, struct.pack("!II", least, 90000))
    return [(nlri, others + values) for nlri, others in routes]


def table(by_r3):
    """Every link takes 1 ms, but r1-r3."""
    others = feed.routes_of(*set(feed.LINKS) - {"r1-r3"})
    return with_delay(others, 1000) + with_delay(feed.routes_of("r1-r3"), by_r3) + feed.NODES


class Feed(feed.FeedTest):
    def delays(self, name):
        return [(way.get("delay"), way.get("delay_source")) for way in self.server.get("links/" + name)["directions"]]

    def test_jitter_changes_nothing_and_a_step_moves_the_backup_that_it_must(self):
        self.listen("--max-added-delay", 5, settings='delay_hold = "200ms"')
        speaker = self.speak(table(2000))
        self.await_stale(False)
        self.server.post("lsps", feed.LSP)
        self.assertEqual(self.detour(), ["r1", "r3", "r2"])
        version = self.version()
        for delay in (2150, 1850, 2200, 1900):
            updates = self.server.get("feed")["peers"][0]["updates"]
            speaker.announce(with_delay(feed.routes_of("r1-r3"), delay))
            wait_until(lambda: self.server.get("feed")["peers"][0]["updates"] == updates + 2)
            time.sleep(0.15)  # past `settle`, so that each is followed by itself
        speaker.announce(with_delay(feed.routes_of("r1-r3"), ANOMALOUS | 9500, ANOMALOUS | 9000))
        wait_until(lambda: self.delays("r1-r3") == [(9000, "advertised")] * 2)
        self.assertEqual((self.detour(), self.version()), (["r1", "r4", "r2"], version + 1))

    def test_the_operator_fills_in_what_routers_do_not_advertise(self):
        self.listen()
        speaker = self.speak()
        self.await_stale(False)
        self.server.patch("links/r1-r2", {"delay": 700, "members": 2, "capacity": "20G"})
        self.assertEqual(self.delays("r1-r2"), [(700, "given")] * 2)
        speaker.announce(with_delay(feed.routes_of("r1-r2")[:1], 720))
        wait_until(lambda: self.delays("r1-r2") == [(720, "advertised"), (700, "given")])
        self.assertEqual([self.links()["r1-r2"][key] for key in ("members", "capacity")], [2, 2 * 10**10])
        self.assertIn("advertised delays", self.server.patch("links/r1-r2", {"delay": 5}, status=400)["detail"])


class Store(ServerTest):
    NETWORK = {"nodes": [{"name": "A", "lat": 50, "lon": 10}, {"name": "B", "lat": 60, "lon": 10}],
               "links": [{"from": "A", "to": "B", "bandwidth": "8G", "capacity": "10G", "members": 4, "delay": 7000,
                          "reverse": {"members": 2}}],
               "lsps": [{"from": "A", "to": "B", "bandwidth": "1G"}]}

    def test_patches_outlast_a_restart_and_an_estimate_stays_one(self):
        database = self.folder / "delay.db"
        server = self.serve("--db", database, "--network", self.write("net.json", json.dumps(self.NETWORK)))
        self.assertEqual(server.get("links/A-B")["directions"][0]["utilisation"], 0.1)
        server.patch("links/A-B", {"delay": None, "capacity": "20G", "reverse": {"delay": "6.5 ms"}})
        server.patch("links/A-B", {"members": 0}, status=400)
        server.stop()
        server = self.serve("--db", database)
        self.assertEqual([[way[key] for key in ("delay", "delay_source", "capacity", "members")]
                          for way in server.get("links/A-B")["directions"]],
                         [[8340, "estimated", 2 * 10**10, 4], [6500, "given", 2 * 10**10, 2]])
        self.assertNotIn("delay", server.get("network")["links"][0])


def ipv4_frame(protocol, payload):
    header = struct.pack("!BBHIBBH4s4s", 0x45, 0, 20 + len(payload), 0, 1, protocol, 0,
                         socket.inet_aton("10.0.1.1"), socket.inet_aton("10.0.1.2"))
    return bytes(12) + b"\x08\x00" + header + payload


def ospf_frame(router, average, least):
    """RFC 7471 sections 4.1 and 4.2."""
    own, other = (struct.pack("!I", 0x0aff0000 + number) for number in (router, 3 - router))
    link = bgp.tlv(1, b"\1") + bytes(3) + bgp.tlv(2, other) + bgp.tlv(27, struct.pack("!I", average))
    body = bgp.tlv(2, link + (bgp.tlv(28, struct.pack("!II", least, 90000)) if least else b""))
    lsa = struct.pack("!HBBI4sIHH", 1, 0, 10, 0x01000001, own, 0x80000001, 0, 20 + len(body)) + body
    return ipv4_frame(89, struct.pack("!BBH4s16xI", 2, 4, 28 + len(lsa), own, 1) + lsa)


def isis_frame(router, average, least):
    """RFC 8570 sections 4.1 and 4.2."""
    fields = struct.pack("!BBI", 33, 4, average) + (struct.pack("!BBII", 34, 8, least, 90000) if least else b"")
    tlvs = bytes([22, 11 + len(fields)]) + (3 - router).to_bytes(6, "big") + bytes([0, 0, 0, 10, len(fields)]) + fields
    pdu = (bytes.fromhex("831b010014010000") + struct.pack("!HH", 27 + len(tlvs), 1200) + router.to_bytes(6, "big")
           + struct.pack("!HIHB", 0, 1, 0, 3) + tlvs)
    return bytes(12) + struct.pack("!H", len(pdu) + 3) + b"\xfe\xfe\x03" + pdu


def bgp_frame(router, average, least):
    route, = with_delay([bgp.link_routes(1, 1, 2)[router - 1]], average, least)
    return ipv4_frame(6, struct.pack("!HHIIHHI", 179, 5000 + router, 1, 1, 0x5018, 9999, 0) + bgp.announcement(route))


def only_link(path):
    link, = json.loads(subprocess.check_output([BYWAY, "convert", path], stderr=subprocess.DEVNULL))["links"]
    return link


class Captures(ServerTest):
    def test_what_frr_advertises_and_shows(self):
        """From FRR 8.4.4, with "delay 5000 min 4200 max 7000" at one end and "delay 6100" at the other."""
        for name in ("frr-ospf-delay.pcap", "frr-isis-delay.pcap", "frr-ted-delay.json"):
            with self.subTest(name):
                link = only_link(Path(__file__).parent / "captures" / name)
                self.assertEqual((link["delay"], link["reverse"]["delay"], link["bandwidth"], link["capacity"]),
                                 (4200, 6100, 8 * 10**9, 10**10))

    @unittest.skipUnless(shutil.which("tshark"), "tshark is not installed")
    def test_delays_are_those_that_tshark_reads(self):
        isis = "isis.lsp.ext_is_reachability.unidirectional_link_delay"
        for frame, average, least in (
                (ospf_frame, "ospf.tlv.unidirectional_link_delay", "ospf.tlv.unidirectional_link_delay_min"),
                (isis_frame, isis, isis + "_min"),
                (bgp_frame, "bgp.ls.igp_te_metric.delay_value", "bgp.ls.igp_te_metric.delay_min")):
            with self.subTest(frame.__name__):
                frames = [frame(1, ANOMALOUS | 70500, ANOMALOUS | 70000), frame(2, ANOMALOUS | 4200, None)]
                path = self.folder / "delay.pcap"
                path.write_bytes(struct.pack("<IHH8xII", 0xa1b2c3d4, 2, 4, 65535, 1)
                                 + b"".join(struct.pack("<8xII", len(one), len(one)) + one for one in frames))
                shown = subprocess.check_output(["tshark", "-r", path, "-T", "fields", "-e", average, "-e", least],
                                                text=True, stderr=subprocess.DEVNULL)
                self.assertEqual(shown.split(), ["70500", "70000", "4200"])
                link = only_link(path)
                self.assertEqual((link["delay"], link["reverse"]["delay"]), (70000, 4200))


if __name__ == "__main__":
    unittest.main()
