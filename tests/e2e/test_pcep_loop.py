"""The closed loop over real sockets: `byway lab --pce` and `byway demo` against the server."""
import json
import socket
import subprocess
import unittest

import pcep_peer as pcep
from harness import BYWAY, ROOT, SHARED, needs_shared
from openapi_check import OpenApi
from server_harness import Server, ServerTest, segment, wait_until

FIGURE = json.loads((ROOT / "examples" / "draft02-figure.json").read_text())
QUICK = '[pcep]\nlsp_gap = "100ms"\n[feedback]\nsettle = "300ms"\nfail_after = "3s"\n'


def figure_with(name, **values):
    return {**FIGURE, "links": [{**link, **values} if link["name"] == name else link for link in FIGURE["links"]]}


def routes(lsp):
    return [backup["detour"]["links"] for backup in lsp["backups"]]


def states(lsp):
    return [backup["state"] for backup in lsp.get("observed", {}).get("backups", [])]


class Loop(ServerTest):
    def start(self, network=FIGURE):
        self.network = self.write("network.json", {**network, "lsps": []})
        self.server = self.serve("--network", self.network, "--pcep", "127.0.0.1:0", settings=QUICK)
        self.server.watch = OpenApi(self.server.get("/openapi.json")).check
        self.recorder = pcep.Recorder(pcep.endpoint_of(self.server))
        self.addCleanup(self.recorder.close)

    def settle(self, *arguments, ours=FIGURE, theirs=FIGURE):
        """Runs the lab until all is quiet, and returns the server's LSP, which must be what the routers have."""
        self.start(ours)
        lab = self.byway_json("lab", self.write("lab.json", theirs), "--pce", self.recorder.address, "--quiet-for", "3",
                              "--json", *arguments)
        lsp = self.server.get("lsps/A-to-D")
        self.assertEqual(states(lsp), ["confirmed"] * 3)
        self.assertEqual(routes(lsp), routes(lab["lsps"][0]))
        self.assertLessEqual(lsp["observed"]["updates"], 2)
        with self.subTest("the independent checker"):
            self.check_plan(self.write("whole.json", self.server.get("network")), self.server.get("plan"))
        return lsp

    def test_request_bero_signalling_and_brro(self):
        lsp = self.settle()
        self.assertEqual((lsp["detour_links"], lsp["observed"]["updates"]), (6, 0))
        self.assertIn(bytes.fromhex(lsp["bero"]), next(raw for raw in self.recorder.messages if raw[1] == pcep.REPLY))
        self.assertEqual(self.server.metrics()['byway_observed_backups{state="confirmed"}'], 3)

    def test_a_link_under_a_detour_fails(self):
        lsp = self.settle("--fail", "link:F-G")
        self.assertNotIn("F-G", sum(routes(lsp), []))
        self.assertGreater(lsp["observed"]["replans"], 0)

    def test_the_routers_ted_disagrees_with_ours(self):
        self.assertNotIn("B-F", sum(routes(self.settle(theirs=figure_with("B-F", up=False))), []))

    def test_a_node_ignores_the_bero(self):
        network = figure_with("C-I", metric=5)
        lsp = self.settle("--without", "bero:C", ours=network, theirs=network)
        self.assertEqual(routes(lsp)[1:], [["B-I", "I-J", "J-D"], ["C-I", "I-J", "J-D"]])
        self.assertTrue(any("C took another route" in entry["summary"]
                            for entry in self.server.get("history")["entries"]))

    def test_bypasses_and_lsps_are_initiated_in_messages_that_tshark_reads(self):
        self.start()
        server = self.server
        lab = subprocess.Popen([BYWAY, "lab", self.network, "--pce", self.recorder.address, "--stay"],
                               stdout=subprocess.DEVNULL,
                               stderr=subprocess.DEVNULL)
        self.addCleanup(lab.wait)
        self.addCleanup(lab.kill)
        wait_until(lambda: server.get("pcep")["sessions"] == len(FIGURE["nodes"]))
        server.post("lsps", {"name": "x", "from": "A", "to": "D", "protection": {"method": "bypass"}})
        wait_until(lambda: states(server.get("lsps/x")) == ["confirmed"] * 3)
        marked = [pcep.objects_of(raw)[9][14] == 0 for raw in self.recorder.messages if raw[1] == pcep.INITIATE]
        self.assertEqual(marked, [True, True, True, False])
        server.put("lsps/x", {"from": "A", "to": "D", "bandwidth": "1G"})
        wait_until(lambda: server.get("lsps/x")["observed"]["updates"] == 2
                   and states(server.get("lsps/x")) == ["confirmed"] * 3)
        server.delete("lsps/x")
        wait_until(lambda: "x" not in [lsp["name"] for lsp in server.get("pcep/lsps")["lsps"]])
        lab.terminate()
        self.assertEqual(lab.wait(60), 0)

        messages, capture = list(self.recorder.messages), self.folder / "pcep.pcap"
        self.assertEqual(pcep.tshark_findings(messages, capture), [(raw[1], "") for raw in messages])
        self.assertEqual(len(self.byway("decode", capture, "--json").stdout.splitlines()), len(messages))

    def test_routers_connect_again_after_a_restart(self):
        server = self.serve("--network", "draft02-figure", "--pcep", "127.0.0.1:0")
        address = server.get("pcep")["listen"]
        lab = subprocess.Popen([BYWAY, "lab", "draft02-figure", "--pce", address, "--stay"], stdout=subprocess.DEVNULL,
                               stderr=subprocess.DEVNULL)
        self.addCleanup(lab.wait)
        self.addCleanup(lab.kill)
        wait_until(lambda: server.get("pcep")["backups"]["confirmed"] >= 3)
        server.kill()
        server = self.serve("--network", self.write("bare.json", {**FIGURE, "lsps": []}), "--pcep", address)
        wait_until(lambda: server.get("pcep")["sessions"] == len(FIGURE["nodes"]) and server.get("lsps")["total"])
        self.assertEqual(server.get("lsps/A-to-D")["observed"]["path"]["nodes"], list("ABCD"))

    def test_a_pce_that_is_not_there(self):
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            result = self.byway("lab", "draft02-figure", "--pce", "%s:%d" % deaf.getsockname(), status=2)
        self.assertIn("get no session", result.stderr)


class Decode(ServerTest):
    def test_hex(self):
        text = self.byway("decode", (pcep.open_message() + pcep.request(7, "192.0.2.1", "192.0.2.9",
                                                                        pcep.attributes(8e6))).hex()).stdout
        for words in "enterprise: 32473", "request 7", "192.0.2.1 to 192.0.2.9", "local protection desired", "8 Mbit/s":
            self.assertIn(words, text)
        self.assertIn("says 12 bytes", self.byway("decode", "200a000c20100008", status=2).stderr)

    @needs_shared
    def test_samples(self):
        for path in (SHARED / "data/captures/opendaylight/pcep-messages").iterdir():
            self.assertIn("pcep: " + path.name[:4].lower(), self.byway("decode", path).stdout.lower())
        text = self.byway("decode", SHARED / "peers/pcep/pathd-sync-req-upd-initiate.pcap").stdout
        for words in "PCRpt", "PCReq", "PCUpd", "PCInitiate", "segment-routing":
            self.assertIn(words, text)


class Demo(ServerTest):
    def start(self, *arguments):
        server = Server(self.folder, arguments, command="demo")
        self.addCleanup(server.kill)
        server.watch = OpenApi(server.get("/openapi.json")).check
        return server

    def wait_for_all_confirmed(self, server):
        def done():
            totals = server.get("pcep")
            return totals["lsps"]["up"] >= server.get("lsps?limit=1")["total"] and \
                totals["backups"]["confirmed"] == sum(totals["backups"].values())
        wait_until(done, 180)

    def test_the_backbone_comes_up_and_a_failure_is_repaired(self):
        server = self.start()
        self.wait_for_all_confirmed(server)
        lsp = next(lsp for lsp in server.get("lsps")["lsps"] if len(lsp["backups"]) > 2)
        link, path = lsp["path"]["links"][1], "lsps/" + segment(lsp["name"])
        server.post("demo/failures", {"kind": "link", "name": link}, status=201)
        server.post("demo/failures", {"kind": "link", "name": link}, status=409)
        wait_until(lambda: server.get(path)["observed"].get("repaired_at") == [lsp["path"]["nodes"][1]])
        wait_until(lambda: link not in server.get(path)["observed"]["path"]["links"])
        self.assertEqual(server.delete("demo/failures/link/" + segment(link))["failures"], [])
        self.assertEqual(server.stop(), 0)

    def test_a_failed_router_and_another_network(self):
        server = self.start("draft02-figure")
        self.wait_for_all_confirmed(server)
        server.post("demo/failures", {"kind": "node", "name": "Z"}, status=400)
        server.delete("demo/failures/node/G", status=404)
        server.post("demo/failures", {"kind": "node", "name": "G", "silent": True})
        wait_until(lambda: "G-H" not in sum(routes(server.get("lsps/A-to-D")), []))
        self.assertEqual(server.get("pcep")["sessions"], len(FIGURE["nodes"]) - 1)

        other = json.loads((ROOT / "examples" / "rfc4090-example1.json").read_text())
        server.put("network", other)
        wait_until(lambda: server.get("demo") == {"routers": len(other["nodes"]), "failures": []})
        wait_until(lambda: set(states(server.get("lsps")["lsps"][0])) == {"confirmed"})


if __name__ == "__main__":
    unittest.main()
