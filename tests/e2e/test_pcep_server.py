"""The PCE over real sockets, against routers that share no code with it."""
import contextlib
import json
import shutil
import ssl
import struct
import subprocess
import unittest

import pcep_peer as pcep
from harness import ROOT, needs_tshark
from openapi_check import OpenApi
from server_harness import ServerTest, wait_until

FIGURE = json.loads((ROOT / "examples" / "draft02-figure.json").read_text())
A, D = "10.255.0.1", "10.255.0.4"
A_TO_D = ["10.0.1.2", "10.0.2.2", "10.0.3.2"]


class PceTest(ServerTest):
    def start(self, *arguments, network=None, listen="127.0.0.1:0", **options):
        path = self.write("network.json", network or {**FIGURE, "lsps": []})
        self.server = self.serve("--network", path, "--pcep", listen, *arguments, **options)
        self.server.watch = OpenApi(self.server.get("/openapi.json")).check
        self.endpoint = pcep.endpoint_of(self.server)
        return self.server

    def connect(self, **options):
        router = pcep.Router(self.endpoint, **options)
        self.addCleanup(router.close)
        return router

    def sync(self, *reports, **options):
        router = self.connect().open(**options)
        router.send(pcep.message(pcep.REPORT, *reports), pcep.END_OF_SYNC)
        return router

    def states(self):
        return {lsp["name"]: lsp["state"] for lsp in self.server.get("pcep/lsps")["lsps"]}


class Sessions(PceTest):
    def test_reply_holds_the_bero_that_byway_plan_prints(self):
        self.start()
        router = self.connect().open()
        router.send(pcep.request(1, A, D, pcep.attributes(100_000_000)))
        reply = router.expect(pcep.REPLY)
        self.assertEqual(reply[7], pcep.hops(A_TO_D))
        self.assertEqual(reply[34][:4], pcep.ENTERPRISE)
        self.assertTrue(reply[34].hex().endswith(self.byway_json("plan", "draft02-figure",
                                                                 "--json")["lsps"][0]["bero"]))

    def test_ipv6(self):
        network = {"nodes": [{"name": name, "router_id": f"2001:db8::{name}"} for name in "abc"],
                   "links": [{"from": one, "to": other} for one, other in ["ab", "bc", "ac"]]}
        self.start(network=network, listen="[::1]:0")
        router = self.sync(pcep.report(1, "six", "2001:db8::a", "2001:db8::b", [], pcep.DELEGATE))
        update = router.expect(pcep.UPDATE)
        self.assertEqual(update[7], pcep.hops(["2001:db8::b"]))
        self.assertIn(pcep.hops(["2001:db8::c", "2001:db8::b"]), update[34])
        router.send(pcep.request(1, "2001:db8::a", "2001:db8::c"))
        self.assertEqual(router.expect(pcep.REPLY)[7], pcep.hops(["2001:db8::c"]))

    def test_keepalives_the_dead_timer_and_a_second_session(self):
        self.start(settings='[pcep]\nkeepalive = 1\n')
        router = self.connect().open(keepalive=1, dead_timer=3)
        second = self.connect()
        second.send(pcep.open_message())
        second.expect(pcep.OPEN)
        self.assertEqual(second.expect(pcep.ERROR)[13][2], 9)
        router.expect(pcep.KEEPALIVE)
        self.assertEqual(router.expect(pcep.CLOSE)[15][3], 2)
        ended = wait_until(lambda: self.server.get("pcep/sessions")["sessions"][0].get("error"))
        self.assertIn("dead timer", ended)

    def test_a_kill_loses_no_lsp_and_a_resync_repeats_none(self):
        reports = [pcep.report(n, f"lsp{n}", A, D, A_TO_D, pcep.UP | pcep.SYNC, 1_000_000) for n in (1, 2)]
        self.start("--db", "state.db")
        self.sync(*reports)
        wait_until(lambda: self.server.get("lsps")["total"] == 2)
        self.server.kill()
        self.start("--db", "state.db")
        self.assertEqual(self.states(), {"lsp1": "stale", "lsp2": "stale"})
        self.sync(reports[1])
        wait_until(lambda: self.states() == {"lsp2": "up"})
        # What is observed shows at once, and the plan once it is stored.
        wait_until(lambda: [lsp["name"] for lsp in self.server.get("plan")["lsps"]] == ["lsp2"])

    def test_the_pause_is_stored_and_shows_what_would_be_sent(self):
        self.start("--db", "state.db").patch("pcep", {"paused": True})
        self.server.kill()
        server = self.start("--db", "state.db")
        events = server.events()
        router = self.sync(pcep.report(1, "own", A, D, A_TO_D))
        server.post("lsps", {"name": "<b>new</b>", "from": "A", "to": "C"})
        held, = wait_until(lambda: server.get("pcep/pending")["messages"])
        self.assertEqual((held["name"], held["action"]), ("<b>new</b>", "initiate"))
        self.assertIn("PCInitiate", held["text"])
        self.assertEqual(server.metrics()['byway_pcep_events_total{event="initiation"}'], 0)
        server.patch("pcep", {"pause": False}, status=400)
        server.patch("pcep", {"paused": False})
        initiation = router.expect(pcep.INITIATE)
        self.assertEqual(initiation[34], pcep.objects_of(bytes.fromhex(held["hex"]))[34])

        router.send(pcep.message(pcep.ERROR, pcep.item(33, initiation[33]), pcep.item(13, bytes([0, 0, 19, 6]))))
        self.assertIn("limit of initiated LSPs", events.next(kind="pcep-error")["summary"])
        self.assertEqual(server.get("lsps/%3Cb%3Enew%3C%2Fb%3E")["observed"]["delivery"], "refused")
        self.assertEqual(server.metrics()['byway_pcep_events_total{event="router-error"}'], 1)

    @needs_tshark
    def test_tshark_reads_errors_refusals_and_removals(self):
        server = self.start(settings="[pcep]\nmax_session_lsps = 2\nlsp_gap = 0\n")
        router = self.sync(pcep.report(1, "own", A, D, A_TO_D))
        router.send(pcep.request(1, A, "192.0.2.1"), pcep.request(2, A, D, pcep.item(6, struct.pack("!If", 0x202, 0))),
                    pcep.request(3, A, D, pcep.item(99, mandatory=True)))
        for kind in pcep.REPLY, pcep.REPLY, pcep.ERROR:
            router.expect(kind)
        server.post("lsps", {"name": "new", "from": "A", "to": "D"})
        srp = pcep.item(33, router.expect(pcep.INITIATE)[33])
        router.send(pcep.message(pcep.REPORT, srp,
                                 pcep.report(2, "new", A, D, A_TO_D, pcep.UP | pcep.DELEGATE | pcep.CREATED)))
        server.delete("lsps/new")
        self.assertEqual(router.expect(pcep.INITIATE)[33][3], 1)
        router.send(pcep.message(pcep.REPORT, pcep.report(3, "too many", A, D, A_TO_D)))
        router.expect(pcep.NOTIFICATION)
        router.expect(pcep.CLOSE)
        self.assertEqual(pcep.tshark_findings(router.received, self.folder / "pcep.pcap"),
                         [(raw[1], "") for raw in router.received])


class Requests(PceTest):
    def path(self, router, *objects):
        """The ERO from A to D, or None for NO-PATH."""
        router.send(pcep.request(1, A, D, *objects))
        reply = router.expect(pcep.REPLY)
        return None if 3 in reply else reply[7]

    def test_a_bound_on_the_igp_metric(self):
        self.start(network={**FIGURE, "lsps": [], "links": [{**link, "igp_metric": 100} for link in FIGURE["links"]]})
        router = self.connect().open()
        least_igp = pcep.item(6, struct.pack("!If", 0x001, 0))
        for bound, path in (300, pcep.hops(A_TO_D)), (299, None):
            self.assertEqual(self.path(router, least_igp, pcep.item(6, struct.pack("!If", 0x101, bound))), path)

    def test_an_xro_spares_the_ends_and_desired_exclusions_hold_all_or_none(self):
        def without(names, desired):
            nodes = [pcep.packed(node["router_id"]) for node in FIGURE["nodes"] if node["name"] in names]
            return pcep.item(17, bytes(4) + b"".join(bytes([desired << 7 | 1, 8, *node, 32, 1]) for node in nodes))

        self.start()
        router = self.connect().open()
        self.assertEqual(self.path(router, without("AD", False)), pcep.hops(A_TO_D))
        self.assertNotIn(self.path(router, without("C", True)), (pcep.hops(A_TO_D), None))
        # B, F and K are all of A's neighbours.
        self.assertEqual(self.path(router, without("CBFK", True)), pcep.hops(A_TO_D))

    def test_unknown_requests_and_a_report_without_the_capability_leave_the_session_up(self):
        self.start()
        router = self.connect()
        router.send(pcep.message(pcep.OPEN, pcep.item(1, bytes([0x20, 30, 120, 1]))), pcep.message(pcep.KEEPALIVE))
        router.expect(pcep.OPEN)
        # RFC 5440 would close the session at the fifth unknown request.
        report = pcep.message(pcep.REPORT, pcep.report(1, "x", A, D, A_TO_D))
        for message, error in [(pcep.request(0, A, D), (8, 0))] * 6 + [(report, (19, 5))]:
            router.send(message)
            self.assertEqual(tuple(router.expect(pcep.ERROR)[13][2:4]), error)
        self.assertEqual(self.path(router), pcep.hops(A_TO_D))

    def test_an_lsp_without_a_route_gets_no_empty_ero(self):
        cables = [{"name": f"cable{n}", "from": "A", "to": "D", "to_address": f"10.0.{n}.2", "up": n == 1}
                  for n in (1, 2)]
        nodes = [{"name": "A", "router_id": A}, {"name": "D", "router_id": D}]
        server = self.start(network={"nodes": nodes, "links": cables},
                            settings="[pcep]\nlsp_gap = 0\nsession_gap = 0\n")
        router = self.sync(pcep.report(1, "x", A, D, ["10.0.1.2"], pcep.UP | pcep.ENABLED | pcep.DELEGATE), bero=False)
        wait_until(lambda: server.get("lsps")["total"])
        server.patch("links/cable1", {"up": False})
        self.assertIsNone(server.get("lsps/x")["path"])
        self.assertIsNone(self.path(router))
        server.patch("links/cable2", {"up": True})
        self.assertEqual(router.expect(pcep.UPDATE)[7], pcep.hops(["10.0.2.2"]))


class Guards(PceTest):
    def test_md5(self):
        self.start(settings='[[pcep.md5]]\npeers = ["127.0.0.0/24"]\nsecret = "sesame"\n')
        self.connect(md5=b"sesame").open()
        for key in b"wrong", None:
            self.assertRaises(TimeoutError, self.connect, source="127.0.0.2", md5=key, timeout=1)

    def test_a_router_that_does_not_read_is_dropped(self):
        server = self.start(settings="[pcep]\nmax_memory_mib = 1\n")
        router = self.connect().open()
        unknown_ends = pcep.request(1, A, "192.0.2.1", pcep.item(32, bytes(4) + pcep.tlv(17, b"n" * 255)))
        with contextlib.suppress(ConnectionError):
            router.send(unknown_ends * 60_000)
        ended = wait_until(lambda: server.get("pcep/sessions")["sessions"][0].get("error"))
        self.assertIn("does not read", ended)
        self.connect().open()

    def test_routers_that_wait_for_the_pce_lose_no_message(self):
        server = self.start()
        routers = [self.connect(source=f"127.0.0.{number}").open() for number in (1, 2, 3)]
        # The removals of LSPs that are not there: a few bytes each, and far more than may wait when decoded.
        burst = pcep.message(pcep.REPORT, pcep.item(32, struct.pack("!I", 1 << 12 | pcep.REMOVE)) * 8000)
        slow = pcep.request(1, A, D, pcep.attributes()) * 500
        routers[0].send(slow)
        for _ in range(4):
            for router in routers:
                router.send(burst)
        for router in routers[1:]:
            router.send(pcep.request(2, A, "192.0.2.1"))
            self.assertEqual(router.expect(pcep.REPLY)[2][7], 2)
        self.assertEqual(server.get("pcep")["sessions"], 3)

    def certificate(self, name, signer=None):
        signing = ["-CA", f"{signer}.pem", "-CAkey", f"{signer}.key"] if signer else []
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                        "-subj", "/CN=" + name, "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", f"{name}.key",
                        "-out", f"{name}.pem", *signing], cwd=self.folder, check=True, capture_output=True)

    def secured(self, name):
        router = self.connect()
        router.send(pcep.message(pcep.START_TLS))
        router.expect(pcep.START_TLS)
        context = ssl.create_default_context(cafile=self.folder / "ca.pem")
        context.load_cert_chain(self.folder / f"{name}.pem", self.folder / f"{name}.key")
        router.socket = context.wrap_socket(router.socket, server_hostname="127.0.0.1")
        return router

    @unittest.skipUnless(shutil.which("openssl"), "openssl is not installed")
    def test_tls(self):
        for name, signer in ("ca", None), ("pce", "ca"), ("router", "ca"), ("stranger", None):
            self.certificate(name, signer)
        server = self.start(settings='[pcep]\ntls_certificate = "pce.pem"\ntls_key = "pce.key"\n'
                                     'tls_authorities = "ca.pem"\n')
        plain = self.connect()
        plain.send(pcep.open_message())
        plain.expect(pcep.START_TLS)
        self.assertEqual(plain.expect(pcep.ERROR)[13][2:], bytes([1, 1]))
        with self.subTest("tshark"):
            self.assertEqual(pcep.tshark_findings(plain.received, self.folder / "pcep.pcap"), [(13, ""), (6, "")])
        with self.assertRaises((ssl.SSLError, AssertionError, ConnectionError)):
            self.secured("stranger").open()
        router = self.secured("router").open()
        router.send(pcep.request(1, A, D))
        self.assertEqual(router.expect(pcep.REPLY)[7], pcep.hops(A_TO_D))
        self.assertEqual([session["tls"] for session in server.get("pcep/sessions")["sessions"]], [True])

        lab = self.byway_json("lab", "draft02-figure", "--json", "--pce", "%s:%d" % self.endpoint, "--pce-ca", "ca.pem",
                              "--pce-certificate", "router.pem", "--pce-key", "router.key")
        self.assertEqual(lab["summary"]["detour_links"], 6)

    def test_bad_settings_name_their_key(self):
        for key, text in [("allow", 'listen = "192.0.2.1"'), ("keepalive", 'keepalive = "5m"'),
                          ("dead_timer", "dead_timer = 10"),
                          ("tls_certificate", 'tls = "required"'), ("method", 'method = "none"'),
                          ("secret", '[[pcep.md5]]\npeers = ["192.0.2.1"]'), ("state_timeout", "state_timout = 5")]:
            with self.subTest(key):
                settings = self.write("bad.toml", "[pcep]\n" + text + "\n")
                self.assertIn(key, self.byway("serve", "--check", "--config", settings, status=2).stderr)


class PostedReports(ServerTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve("--network", "draft02-figure", settings='[feedback]\nsettle = "50ms"\n')
        self.server.watch = OpenApi(self.server.get("/openapi.json")).check

    def post(self, body, **options):
        return self.server.post("lsps/A-to-D/reports", body, **options)

    def test_hex_and_json_close_the_loop(self):
        first = self.server.get("lsps/A-to-D")
        self.assertNotIn("observed", first)
        route = pcep.hops(["10.0.7.2", "10.0.8.2", "10.0.9.2"])
        entry = bytes([1, 8 + len(route)]) + pcep.packed("10.0.2.2") + bytes([32, 1]) + route
        brro = struct.pack("!HBB", 4 + len(entry), 249, 1) + entry
        observed = self.post({"bero": first["bero"], "brros": [brro.hex()],
                              "backups": [{"plr": "B", "nodes": list("BIJD")}]})
        self.assertEqual([backup["state"] for backup in observed["backups"]], ["unreported", "deviated", "confirmed"])
        wait_until(lambda: self.server.get("lsps/A-to-D")["backups"][1]["detour"]["nodes"] == list("BIJD"))
        self.post({"bero": first["bero"], "brros": [brro.hex()]}, status=409)
        self.server.post("lsps/A-to-D/retry", status=204)
        wait_until(lambda: self.server.get("lsps/A-to-D")["bero"] == first["bero"])

    def test_bad_reports_name_the_place(self):
        for body, cause in [({}, '"rro"'), ({"rro": "0108"}, "rro"), ({"brros": ["zz"]}, "brros[0]"),
                            ({"backups": [{"plr": "D"}]}, "no PLR"), ({"backups": [{"plr": "A", "links": ["B-F"]}]},
                                                                      "does not end"),
                            ({"backups": [{"plr": "A", "link": ["A-F"]}]}, "links")]:
            self.assertIn(cause, self.post(body, status=400)["detail"])
        self.server.post("lsps/none/reports", {"rro": ""}, status=404)


if __name__ == "__main__":
    unittest.main()
