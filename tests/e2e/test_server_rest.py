"""The REST API as a client uses it. Every reply is also held against the OpenAPI document."""
import json
import re
import unittest

from harness import ROOT, needs_shared
from openapi_check import OpenApi
from server_harness import ServerTest, segment, wait_until
from sketches import narrow_shortcut

# A-B-C is the short way. Round B there are D, and the dearer E.
NETWORK = {
    "nodes": [{"name": name, "router_id": f"10.255.0.{number}"} for number, name in enumerate("ABCDE", 1)],
    "links": [{"name": f"{ends[0]}-{ends[1]}", "from": ends[0], "to": ends[1], "metric": metric, "bandwidth": "10G",
               "srlgs": [7] if ends == "AD" else [], "from_address": f"10.0.{number}.1",
               "to_address": f"10.0.{number}.2", "from_interface": f"ge-0/0/{number}",
               "to_interface": f"ge-0/1/{number}"}
              for number, (ends, metric) in enumerate(
                  [("AB", 1), ("BC", 1), ("AD", 2), ("DC", 2), ("AE", 9), ("EC", 9)])],
    "lsps": [{"name": "pinned", "from": "A", "to": "C", "bandwidth": "1G", "path": {"nodes": ["A", "B", "C"]}},
             {"name": "routed", "from": "A", "to": "C", "bandwidth": "2G"}],
}


def detours(lsp):
    return ["".join(backup["detour"]["nodes"]) for backup in lsp["backups"]]


class RestTest(ServerTest):
    def start(self, *arguments, network=NETWORK, **options):
        server = self.serve(*arguments, **options)
        self.api = OpenApi(server.get("/openapi.json"))
        server.watch = self.api.check
        if network:
            server.put("network", network)
        return server

    def names(self, server, query):
        return [lsp["name"] for lsp in server.get("lsps?" + query)["lsps"]]

    def test_the_document_and_the_routes_agree(self):
        server = self.start("--method", "bypass", "--effort", 0.02)
        for (method, pattern), operation in self.api.operations().items():
            # The server marks each operation for which it has a route, and will not start with one too many.
            self.assertIn("x-role", operation, f"{method} {pattern} is described, but there is no such route")
        for reference in re.findall(r'"\$ref": "([^"]+)"', json.dumps(self.api.document)):
            self.assertTrue(self.api.resolve({"$ref": reference}))

        bypass = server.get("bypasses")["bypasses"][0]["name"]
        for path in ("/healthz /metrics /openapi.json session history backup network nodes nodes/A links links/A-B "
                     "srlgs srlgs/7 lsps lsps?brief=true lsps/pinned lsps/pinned/bero lsps/pinned/strategies plan "
                     "summary?compare=true failures export?vendor=junos bypasses/" + segment(bypass)).split():
            server.get(path)
        server.post("what-if", {"fail": ["node:B", "srlg:7"]})
        server.post("what-if", {"fail": ["link:A-B"]})
        server.post("compute", {"from": "A", "to": "C"})
        server.post("lsps", {"name": "x", "from": "A", "to": "C"})
        server.put("lsps/x", {"from": "C", "to": "A"})
        server.delete("lsps/x")
        server.post("bulk/lsps", [{"from": "D", "to": "E"}])
        server.post("reoptimise")
        for path in ("links/A-E", "nodes/E", "srlgs/7"):
            server.patch(path, {"draining": True})
        event = server.events().next()
        self.assertEqual(self.api.faults(event, {"$ref": "#/components/schemas/Event"}), [])
        core = OpenApi(json.loads((ROOT / "api" / "openapi" / "openapi.json").read_text())).operations()
        self.assertEqual(set(core) - self.api.seen, {("GET", "/api/v1/events")})
        self.assertTrue(self.api.faults({"role": "admin", "more": 1}, {"type": "object", "properties": {}}))

    def test_an_empty_server_answers_every_read(self):
        server = self.start(network=None)
        self.assertEqual(server.get("plan")["version"], 0)
        self.assertEqual(server.get("summary?compare=true")["comparison"], {})
        for path in ("lsps", "links", "nodes", "srlgs", "bypasses", "failures"):
            self.assertEqual(server.get(path)[path], [])
        self.assertIn('unknown node "A"', server.post("lsps", {"from": "A", "to": "B"}, status=400)["detail"])

    def test_the_plan_is_the_command_lines(self):
        server = self.start("--network", "backbone", network=None)
        self.assertEqual(server.get("plan")["lsps"], self.byway_json("plan", "backbone", "--json")["lsps"])
        self.assertEqual(server.get("network"), self.start(network=server.get("network")).get("network"))
        saving = server.get("summary?compare=true")["comparison"]["detours"]
        self.assertLess(saving["planned"]["links"], saving["local"]["links"])

    def test_the_peak_is_told_of_whole_plans_only(self):
        server = self.start("--method", "bypass", network=narrow_shortcut(delay=1000))
        summary = server.get("summary?compare=true")
        self.assertEqual(summary["plan"], server.get("plan")["summary"])
        compared = summary["comparison"]["bypasses"]
        self.assertEqual([(compared[by]["peak_utilisation"], compared[by]["congesting_failures"],
                           compared[by]["added_delay"]["worst_ms"]) for by in ("planned", "local")],
                         [(0.1, 0, 2), (2, 2, 1)])
        lsp = {"name": "more", "from": "A", "to": "B", "bandwidth": "2G"}
        self.assertNotIn("peak_utilisation", server.post("compute", lsp)["summary"])
        self.assertEqual(server.post("compute", {"lsps": [lsp]})["summary"]["peak_utilisation"], 0.3)
        changed = server.post("compute?changed_only=true", {"lsps": [lsp]})
        self.assertNotIn("peak_utilisation", changed["summary"])
        self.assertEqual(changed["whole_summary"]["peak_utilisation"], 0.3)
        self.assertEqual(server.metrics()["byway_peak_utilisation"], 0.1)
        server.post("lsps", lsp)
        self.assertEqual(server.metrics()["byway_peak_utilisation"], 0.3)

    def test_an_lsp_is_added_changed_and_removed(self):
        server = self.start()
        name = 'a/b "<é>" 100%?'
        reply = server.request("POST", "lsps", {"name": name, "from": "C", "to": "A", "bandwith": 1})
        self.assertEqual((reply.status, reply.value["path"]["nodes"]), (201, ["C", "B", "A"]))
        self.assertIn('did you mean "bandwidth"', reply.value["warnings"][0])
        location = reply.headers["Location"]
        self.assertEqual(server.get(location)["name"], name)
        server.post("lsps", {"name": name, "from": "C", "to": "A"}, status=409)
        view = server.get(location)
        view["request"]["bandwidth"] = "3G"
        self.assertEqual(server.put(location, view, status=200)["bandwidth"], 3_000_000_000)
        server.put(location, {"name": "other", "from": "C", "to": "A"}, status=400)
        server.delete(location, status=204)
        server.delete(location, status=404)
        self.assertEqual([server.post("lsps", {"from": "B", "to": "D"})["name"] for _ in "12"], ["B-to-D", "B-to-D#2"])
        too_large = server.post("lsps", {"from": "A", "to": "C", "bandwidth": "1T"}, status=201)
        self.assertEqual((too_large["path"], too_large["state"]), (None, "down"))

    def test_an_lsp_may_spell_an_accent_either_way(self):
        server = self.serve()
        server.put("network", {"nodes": [{"name": "K\u00f6ln"}, {"name": "Bonn"}],
                               "links": [{"name": "rhine", "from": "K\u00f6ln", "to": "Bonn"}]})
        lsp = server.post("lsps", {"from": "Ko\u0308ln", "to": "Bonn"})
        self.assertEqual(lsp["path"]["nodes"], ["K\u00f6ln", "Bonn"])

    def test_bad_requests_name_the_cause_and_change_nothing(self):
        server = self.start()
        before = server.get("plan")
        for method, path, body, status, cause in [
            ("POST", "lsps", '{"from": "A",\n "to": }', 400, "request:2"),
            ("POST", "lsps", "", 400, "empty"),
            ("POST", "lsps", [1], 400, "object"),
            ("POST", "lsps", {"from": "A", "to": "c"}, 400, 'did you mean "C"'),
            ("POST", "lsps", {"from": "A", "to": "C", "bandwidth": -1}, 400, "bandwidth"),
            ("POST", "lsps", {"from": "A", "to": "C", "path": {"links": ["B-C"]}}, 400, "broken"),
            ("PUT", "lsps/a%0Ab", {"from": "A", "to": "C"}, 400, "control character"),
            ("PUT", "lsps/%20a", {"from": "A", "to": "C"}, 400, "white space"),
            ("PUT", "network?filename=net.txt", "hello", 400, "net.txt"),
            ("PUT", "network", {}, 400, "nodes"),
            ("PATCH", "links/A-B", {"upp": False}, 400, 'did you mean "up"'),
            ("PATCH", "links/A-B", {"to": "C"}, 400, "cannot be patched"),
            ("PATCH", "links/A-B", {"metric": -1}, 400, "metric"),
            ("PATCH", "links/A-B", {"srlgs": list(range(1025))}, 400, "more than 1024 SRLGs"),
            ("PATCH", "links/A-Z", {"up": False}, 404, "A-Z"),
            ("PATCH", "nodes/A", {"router_id": server.get("nodes/B")["router_id"]}, 400, 'node "B" has'),
            ("PATCH", "srlgs/8", {"draining": True}, 404, "8"),
            ("POST", "bulk/lsps", [{"name": "new", "from": "A", "to": "C"}, NETWORK["lsps"][1]], 409, "routed"),
            ("POST", "what-if", {"fail": ["link:nowhere"]}, 400, "nowhere"),
            ("POST", "compute", {"fial": ["node:B"]}, 400, 'did you mean "fail"'),
            ("GET", "lsps?limt=1", None, 400, 'did you mean "limit"'),
            ("GET", "lsps?limit=-1", None, 400, "whole number"),
            ("GET", "lsps?state=sideways", None, 400, "locally-repaired"),
            ("GET", "lsps/%zz", None, 400, "%25"),
            ("GET", "lsps/%ff", None, 404, "no LSP"),
            ("GET", "nothing", None, 404, "no route"),
            ("DELETE", "plan", None, 405, "GET"),
        ]:
            with self.subTest(path=path, body=body):
                self.assertIn(cause, server.call(method, path, body, status=status)["detail"])
        self.assertEqual(server.get("plan"), before)

    def test_bodies_read_as_editors_save_them(self):
        server = self.start(network=None)
        text = json.dumps(NETWORK, indent=1).replace("\n", "\r\n")
        self.assertEqual(server.put("network", text.encode("utf-16"))["lsps"], 2)
        self.assertEqual(server.post("lsps", '{"name": "é", "from": "A", "to": "B"}'.encode("utf-8-sig"))["name"], "é")

    def test_a_failure_repairs_a_pinned_lsp_and_reroutes_the_other(self):
        server = self.start()
        server.patch("links/B-C", {"up": False})
        pinned = server.get("lsps/pinned")
        self.assertEqual((pinned["state"], pinned["path"]), ("locally-repaired", None))
        self.assertEqual((pinned["repair"]["nodes"], pinned["repair"]["plrs"]), (list("ABADC"), ["B"]))
        self.assertEqual(server.get("lsps/routed")["path"]["nodes"], list("ADC"))
        self.assertEqual([lsp["state"] for lsp in server.get("plan")["broken"]], ["locally-repaired"])
        self.assertEqual(server.metrics()['byway_lsps{state="locally-repaired"}'], 1)

        entry = server.get("history?kind=plan")["entries"][0]
        self.assertEqual(entry["summary"], "Version 2: 1 network change, 1 LSP locally repaired, 1 LSP rerouted")
        self.assertIn("Link B-C went down", entry["details"]["causes"])
        server.patch("nodes/D", {"up": False})
        self.assertEqual(self.names(server, "state=down"), ["pinned"])
        server.patch("links/B-C", {"up": True})
        self.assertEqual(detours(server.get("lsps/pinned")), ["AEC", "BAEC"])
        self.assertEqual([entry["version"] for entry in server.get("history?subject=pinned")["entries"]], [4, 3, 2, 1])

    def test_backups_move_off_what_is_draining(self):
        for path in ("links/A-D", "nodes/D", "srlgs/7"):
            with self.subTest(path):
                server = self.start()
                self.assertEqual(server.get(path)["backups"], 4)
                self.assertEqual(server.patch(path, {"draining": True})["backups"], 0)
                self.assertEqual(detours(server.get("lsps/pinned")), ["AEC", "BAEC"])
                self.assertEqual(server.get(path.split("/")[0] + "?draining=true")["total"], 1)

    def test_reoptimisation_keeps_to_the_hold_time(self):
        server = self.start("--objective", "metric", settings='[planning]\nhold_time = "1h"')
        for answer, moved in [(200, ["ADC", "BADC"]), (202, ["AEC", "BAEC"])]:
            server.patch("links/A-D", {"up": False})
            server.patch("links/A-D", {"up": True})
            self.assertEqual(detours(server.get("lsps/pinned")), ["AEC", "BAEC"])
            server.post("reoptimise", status=answer)
            self.assertEqual(detours(server.get("lsps/pinned")), moved)
        self.assertTrue(server.post("reoptimise?force=true", status=200)["changed"])

    def test_the_timer_reoptimises(self):
        server = self.start("--objective", "metric", settings='[planning]\nhold_time = "50ms"')
        server.patch("links/A-D", {"up": False})
        server.patch("links/A-D", {"up": True})
        wait_until(lambda: detours(server.get("lsps/pinned")) == ["ADC", "BADC"])
        self.assertEqual(server.get("history?kind=plan")["entries"][0]["details"]["causes"], ["Reoptimisation"])

    def test_etags_guard_against_lost_updates(self):
        server = self.start()
        seen = {"If-Match": server.request("GET", "lsps/routed").headers["ETag"]}
        server.patch("links/A-E", {"metric": 8}, headers=seen)
        server.patch("links/A-E", {"metric": 7}, headers=seen, status=412)
        server.put("network", NETWORK, headers=seen, status=412)
        # Others' changes to other things do not count against an LSP.
        server.put("lsps/routed", {"from": "A", "to": "C", "bandwidth": 5}, headers=seen)
        server.put("lsps/routed", {"from": "A", "to": "C", "bandwidth": 6}, headers=seen, status=412)
        server.delete("lsps/routed", headers=seen, status=412)
        server.delete("lsps/routed", headers={"If-Match": '"99"'}, status=412)
        server.put("lsps/new", {"from": "A", "to": "C"}, headers={"If-Match": "*"}, status=412)
        server.put("lsps/routed", {"from": "A", "to": "C"}, headers={"If-None-Match": "*"}, status=412)
        self.assertEqual((server.get("lsps/routed")["bandwidth"], server.get("links/A-E")["metric"]), (5, 8))

    def test_compute_changes_nothing(self):
        server = self.start()
        before = server.get("plan")
        one = server.post("compute", {"from": "A", "to": "C", "bandwidth": "8G"})
        self.assertEqual([lsp["path"]["nodes"] for lsp in one["lsps"]], [list("AEC")])
        what_if = {"fail": ["srlg:7"], "remove": ["routed"], "lsps": [{"name": "n", "from": "B", "to": "A"}]}
        supposed = server.post("compute", what_if)["lsps"]
        self.assertEqual([(lsp["name"], detours(lsp)) for lsp in supposed],
                         [("pinned", ["AEC", "BAEC"]), ("n", ["BCEA"])])
        untouched = server.post("compute?changed_only=true", {"links": {"A-E": {"up": False}}})
        self.assertEqual((untouched["lsps"], untouched["whole_summary"]["lsps"]), ([], 2))
        self.assertEqual(server.post("compute", NETWORK)["lsps"], before["lsps"])
        self.assertEqual(server.post("what-if", {"fail": ["node:B"]})["repaired"], 2)
        self.assertEqual(server.get("plan"), before)

    def test_lists_page_filter_and_sort(self):
        server = self.start()
        more = [{"name": f"L{i:03}", "from": "D", "to": "C", "bandwidth": i} for i in range(150)]
        self.assertEqual(server.post("bulk/lsps", more)["added"], 150)
        page = server.get("lsps")
        self.assertEqual((page["total"], len(page["lsps"])), (152, 100))
        self.assertEqual(self.names(server, "offset=150"), ["L148", "L149"])
        self.assertEqual(self.names(server, "sort=bandwidth&limit=3"), ["routed", "pinned", "L149"])
        self.assertEqual(self.names(server, "q=l14&sort=name&offset=8"), ["L148", "L149"])
        for query in ("from=A", "link=A-B", "node=B", "backup_link=D-C"):
            self.assertEqual(self.names(server, query), ["pinned", "routed"], query)
        fullest = server.get("links?sort=utilisation&limit=1")["links"][0]
        self.assertAlmostEqual(fullest["directions"][0]["utilisation"], 0.3, places=4)
        self.assertEqual([server.get("links/A-D")["directions"][0][key] for key in ("primaries", "detours")],
                         [0, 3_000_000_000])
        replaced = server.post("bulk/lsps?mode=replace", more[:2])
        self.assertEqual((replaced["removed"], self.names(server, "")), (150, ["L000", "L001"]))
        first = server.get("history?limit=2")
        second = server.get(f"history?limit=1&before={first['next_before']}")
        self.assertEqual(second["entries"][0]["id"], first["entries"][1]["id"] - 1)

    def test_a_network_without_lsps_keeps_the_servers(self):
        server = self.start()
        bare = {"nodes": NETWORK["nodes"][::-1], "links": NETWORK["links"][::-1]}
        before = server.get("plan")["lsps"]
        self.assertIn("keeps", server.put("network", bare)["warnings"][-1])
        self.assertEqual(server.get("plan")["lsps"][0]["backups"], before[0]["backups"])
        self.assertEqual(server.put("network", {**bare, "nodes": bare["nodes"] + [{"name": "lsps"}]})["lsps"], 2)
        self.assertEqual(server.put("network", json.dumps({**bare, "lsps": []}).encode("utf-16"))["lsps"], 0)

    def test_each_page_of_the_export_is_the_command_lines(self):
        """The files of routers "A" and "a" need different names, whichever of them is asked for."""
        network = json.loads(json.dumps(NETWORK).replace('"B"', '"a"'))
        network["lsps"] += [{"name": f"back{i}", "from": "a", "to": "C"} for i in range(2)]
        server = self.start("--method", "bypass", "--effort", 0.02, network=network)
        self.byway("export", self.write("n.json", network), "--effort", 0.02, "--vendor", "junos", "--out", "config")
        expected = {path.name: path.read_text() for path in (self.folder / "config").glob("*.conf")}
        pages = [server.get(f"export?vendor=junos&limit=1&offset={i}") for i in range(len(expected))]
        self.assertEqual({page["total"] for page in pages}, {4})
        self.assertEqual({page["files"][0]["name"]: page["files"][0]["text"] for page in pages}, expected)
        self.assertEqual(server.get("export?vendor=junos&router=a")["files"], pages[2]["files"] + pages[3]["files"])

    def test_a_what_if_takes_long_lists(self):
        server = self.start()
        nameless = [{"from": "D", "to": "E", "protection": {"method": "none"}}] * 10_000
        server.watch = lambda *_: None
        plan = server.post("compute", {"lsps": nameless, "draining_srlgs": list(range(50_000, 0, -1))})
        self.assertEqual((detours(plan["lsps"][0]), plan["lsps"][-1]["name"]), (["AEC", "BAEC"], "D-to-E#10000"))

    def test_the_history_quotes_only_the_start_of_a_long_request(self):
        server = self.start()
        server.patch("links/A-B", {"srlgs": [7] * 100_000})
        entry = server.get("history?kind=request")["entries"][0]
        self.assertEqual((entry["summary"][:14], len(entry["summary"])), ("Patch link A-B", 2000))

    def test_what_is_on_each_link_is_the_same_after_changes_as_after_a_restart(self):
        arguments = "--db", "state.db", "--network", "backbone", "--effort", 0.02
        server = self.start(*arguments, network=None)
        for link, lsp in zip(server.get("links")["links"][::9], server.get("lsps")["lsps"][::11]):
            server.patch("links/" + segment(link["name"]), {"up": False})
            server.delete("lsps/" + segment(lsp["name"]))
            server.post("lsps", {**lsp["request"], "protection": {"method": "bypass"}})
        before = server.get("links"), server.get("nodes")
        server.kill()
        server = self.start(*arguments, network=None)
        self.assertEqual((server.get("links"), server.get("nodes")), before)

    def test_the_bero_comes_in_every_form(self):
        server = self.start(settings="[rsvp]\nbero_class = 250")
        expected = bytes.fromhex(server.get("lsps/pinned")["bero"])
        self.assertEqual((int.from_bytes(expected[:2], "big"), expected[2]), (len(expected), 250))
        self.assertEqual(server.get("lsps/pinned/bero?format=binary"), expected)
        self.assertEqual(server.get("lsps/pinned/bero", headers={"Accept": "application/octet-stream"}), expected)
        self.assertEqual(server.get("lsps/pinned/bero?format=hex").decode().strip(), expected.hex())
        self.assertTrue(server.get("lsps/pinned/bero")["decoded"]["parts"])

    def test_the_stream_tells_of_each_version(self):
        server = self.start()
        stream = server.events()
        self.assertEqual(stream.next(), {"type": "hello", "version": 1})
        stream.send_frame(9, b"there?")
        self.assertEqual(stream.frame(), (10, b"there?"))
        server.delete("lsps/routed")
        self.assertEqual(stream.next(kind="lsp")["summary"], "LSP routed was removed")
        self.assertEqual(stream.next(type="plan")["lsps"], ["routed"])
        server.get("events", status=426)
        self.assertEqual(server.stop(), 0)
        self.assertEqual(stream.frame(), (8, (1001).to_bytes(2, "big")))

    @needs_shared
    def test_the_independent_checker_passes_the_live_plan(self):
        for method in ("detour", "bypass"):
            case = self.make_case("sndlib/native/germany50.txt", lsps=200, routed=False, method=method)
            server = self.start("--network", case, "--effort", 0.02, network=None)
            for link in server.get("links?limit=40")["links"][::10]:
                server.patch("links/" + segment(link["name"]), {"up": False})
            self.check_plan(self.write("live.json", server.get("network")), server.get("plan"))


if __name__ == "__main__":
    unittest.main()
