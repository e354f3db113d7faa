"""The ceiling, growth, measured traffic and moved primaries, from the command line, the settings and a query."""
import json
import unittest

import pcep_peer as pcep
from openapi_check import OpenApi
from server_harness import ServerTest, wait_until
from sketches import crowded, network, paths, routes

NO_TIMER = "[planning]\nreoptimise = false\n"


def two_ways():
    """The bypass for LSP AB goes by C if it fits on links of 2 Gbit/s, and else the long way by D."""
    file = network("A-B A-C C-B A-D D-B", ["A B"], bandwidth="100G")
    for link in file["links"]:
        link.update({"bandwidth": "2G"} if "C" in link["name"] else {"metric": 5} if "D" in link["name"] else {})
    file["lsps"][0]["protection"] = {"method": "bypass"}
    return file


def via(plan):
    return plan["bypasses"][0]["path"]["nodes"][1]


class CommandLine(ServerTest):
    def plan(self, file, *arguments):
        return self.byway_json("plan", self.write("n.json", file), "--json", *arguments)

    def test_each_option_steers_the_bypass(self):
        self.write("quiet.csv", "LSP,night [Mbps],day [Mbps]\nAB,200,1500\n")
        self.write("busy.csv", "from;to;final\nA;B;1,7 Gbit/s\n")
        for arguments, expected in {"": "C", "--ceiling 45": "D", "--ceiling 55%": "C", "--growth 55": "C",
                                    "--growth 65": "D", "--growth 150 --ceiling 120": "D", "--traffic quiet.csv": "C",
                                    "--growth 90 --ceiling 120": "C", "--traffic quiet.csv --traffic busy.csv": "D",
                                    "--traffic quiet.csv --growth 10": "D"}.items():
            self.assertEqual(via(self.plan(two_ways(), *arguments.split())), expected, arguments)

    def test_measured_rates_do_for_lsps_that_signal_no_bandwidth(self):
        def fullest(*arguments):
            survey = self.byway_json("failures", "n.json", "--traffic", "t.csv", "--json", *arguments)
            return max(failure["fullest_link"]["utilisation"] for failure in survey["failures"])

        file = crowded()
        self.write("t.csv", "lsp,peak\n" + "".join(f"{lsp['name']},{lsp['bandwidth']}\n" for lsp in file["lsps"]))
        self.write("n.json", file)
        signalled = fullest()
        self.write("n.json", {**file, "lsps": [{**lsp, "bandwidth": 0} for lsp in file["lsps"]]})
        self.assertAlmostEqual(fullest(), signalled, delta=0.02)
        self.assertLess(fullest(), fullest("--strategy", "local") - 0.1)

    def test_names_that_do_not_match_are_told(self):
        file = self.write("n.json", crowded())
        first, second, *rest = (lsp["name"] for lsp in crowded()["lsps"])
        self.write("t.csv", f"lsp,am,pm\n{first},1G,2G\n{second},3G,\ngone,1G,1G\n")
        said = self.byway("plan", file, "--traffic", "t.csv", "--json").stderr
        self.assertIn('t.csv: no LSP matches "gone"', said)
        self.assertIn(f'"{sorted(rest)[2]}" and 35 more', said)
        self.assertIn(f'no rate, LSPs carry their signalled bandwidth: "{second}"', said)
        self.write("t.csv", "lsp,am\ngone,1G\n")
        for command in ("plan", file), ("serve", "--check", "--network", file):
            refusal = self.byway(*command, "--traffic", "t.csv", status=2).stderr
            self.assertIn("t.csv: it has a rate for no LSP", refusal)

    def test_only_cases_that_no_other_dominates_count_towards_the_limit(self):
        def table(*rows):
            rows = [["lsp", *(f"t{i}" for i in range(300))], *rows]
            return self.write("t.csv", "".join(",".join(map(str, row)) + "\n" for row in rows))

        rising = [f"{6 * i}M" for i in range(300)]
        self.assertEqual(via(self.plan(two_ways(), "--traffic", table(["AB", *rising]))), "D")
        crossing = table(["AB", *rising], ["other", *reversed(rising)])
        self.assertIn("300 cases", self.byway("plan", "n.json", "--traffic", crossing, status=2).stderr)

    def test_export_writes_the_moved_paths_or_says_that_it_cannot(self):
        plain, moved = (paths(self.plan(crowded(), *more)["lsps"]) for more in ([], ["--move-primaries"]))
        self.assertNotEqual(plain, moved)
        export = "export", "n.json", "--vendor", "junos", "--move-primaries", "--out"
        self.assertNotIn("reach no router", self.byway(*export, "all").stderr)
        record = json.loads((self.folder / "all" / "byway-export.json").read_text())
        self.assertEqual(paths(record["lsps"]), moved)
        ids = {node["name"]: node["router_id"] for node in crowded()["nodes"]}
        self.assertEqual({tunnel["lsp"]: tunnel["hops"] for tunnel in record["tunnels"] if "lsp" in tunnel},
                         {lsp["name"]: [ids[node] for node in lsp["path"]["nodes"][1:]] for lsp in record["lsps"]})
        self.assertIn("reach no router", self.byway(*export, "some", "--bypasses-only").stderr)


class Serving(ServerTest):
    def start(self, file, *arguments, settings=""):
        server = self.serve("--network", self.write("n.json", file), *arguments, settings=NO_TIMER + settings)
        server.watch = OpenApi(server.get("/openapi.json")).check
        return server

    def test_settings_and_flags(self):
        (self.folder / "etc").mkdir()
        self.write("etc/busy.csv", "lsp,peak\nAB,1.7G\n")
        self.write("quiet.csv", "lsp,peak\nAB,1G\n")
        for setting, flags, expected in [
                ("ceiling = 0.45", "", "D"), ("ceiling = 45", "", "D"), ('ceiling = "45 %"', "", "D"),
                ("ceiling = 1.2\ngrowth = 90", "", "C"), ("growth = 0.65", "", "D"), ("growth = 1", "--growth 5", "C"),
                ("ceiling = 0.45", "--ceiling 80", "C"), ('traffic = ["busy.csv"]', "", "D"),
                ('traffic = "busy.csv"', "--traffic quiet.csv", "C")]:
            config = self.write("etc/byway.toml", "[planning]\n" + setting)
            server = self.serve("--network", self.write("n.json", two_ways()), "--config", config, *flags.split())
            self.assertEqual(via(server.get("plan")), expected, setting)
        for setting, cause in {"growth = 5": 'planning.growth: 5 may mean 5% or 500%; write "5%" or "500%"',
                               "ceiling = 0": "planning.ceiling: expected a number from 0.01",
                               'ceiling = "high"': "or a percentage", "move_primaries = 1": "expected true or false",
                               'traffic = ["bussy.csv"]': "no such file"}.items():
            config = self.write("etc/byway.toml", "[planning]\n" + setting)
            self.assertIn(cause, self.byway("serve", "--check", "--config", config, status=2).stderr)

    def test_a_query_shows_what_its_options_do(self):
        server = self.start(two_ways())
        for query, expected in {"": "C", "ceiling=0.45": "D", "ceiling=45": "D", "ceiling=45%25": "D",
                                "growth=0.65": "D", "growth=55": "C"}.items():
            self.assertEqual(via(server.post("compute?" + query, {})), expected, query)
        self.assertIn("5% or 500%", server.post("compute?growth=5", {}, status=400)["detail"])
        server.post("compute?traffic=n.json", {}, status=400)
        self.assertIn("add objective=headroom", server.post("compute?objective=links&ceiling=50", {})["warnings"][0])
        server.put("network", crowded())
        self.assertEqual(routes(server.post("compute?move_primaries=true", {})),
                         routes(self.byway_json("plan", self.write("n.json", crowded()), "--move-primaries", "--json")))

    def test_new_rates_keep_the_routes_until_the_reoptimisation_that_is_then_due(self):
        def restart(rates, settings=NO_TIMER):
            self.write("t.csv", "lsp,peak\nAB," + rates)
            server = self.serve("--db", "state.db", "--network", "n.json", "--traffic", "t.csv", settings=settings)
            return server, (server.get("summary")["version"], via(server.get("plan")))

        self.write("n.json", two_ways())
        for rates, expected in ("1G", (1, "C")), ("1000 Mbps", (1, "C")), ("1.9G", (2, "C")):
            server, state = restart(rates)
            self.assertEqual(state, expected)
            loads = server.post("what-if", {"fail": ["link:A-B"]})["loads"]
            self.assertEqual(max(link["load"] for link in loads), 19 * 10**8 if rates == "1.9G" else 10**9)
            server.stop()
        server, _ = restart("1.9G", '[planning]\nhold_time = "10ms"')
        wait_until(lambda: via(server.get("plan")) == "D")

    def test_primaries_move_only_in_a_reoptimisation_and_only_if_not_pinned(self):
        file = crowded()
        server = self.start(file, "--db", "state.db")
        first = server.get("plan")
        shortest, moved = paths(first["lsps"]), paths(server.post("compute?move_primaries", {})["lsps"])
        pinned = next(lsp for lsp in file["lsps"] if moved[lsp["name"]] != shortest[lsp["name"]])
        server.put("lsps/" + pinned["name"], {**pinned, "path": {"links": shortest[pinned["name"]]}})
        server.stop()

        server = self.start(file, "--db", "state.db", "--move-primaries")
        self.assertEqual(routes(server.get("plan")), routes(first))
        server.post("reoptimise?force=true")
        lsps, bypasses = better = routes(server.get("plan"))
        self.assertNotEqual(lsps, shortest)
        self.assertEqual(lsps[pinned["name"]], shortest[pinned["name"]])
        server.post("reoptimise?force=true")
        self.assertEqual(routes(server.get("plan")), better)

        server.post("lsps", {"name": "small", "from": "A", "to": "D", "bandwidth": "1M",
                             "protection": {"method": "bypass"}})
        now_lsps, now_bypasses = routes(server.get("plan"))
        self.assertLessEqual(lsps.items(), now_lsps.items())
        self.assertLessEqual(bypasses.items(), now_bypasses.items())

    def test_an_lsp_that_a_router_delegates_keeps_its_path(self):
        file = crowded()
        plan = self.byway_json("plan", self.write("lab.json", file), "--json")
        for lsp in file["lsps"]:
            lsp["path"] = {"links": paths(plan["lsps"])[lsp["name"]]}
        server = self.start({**file, "lsps": []}, "--move-primaries", "--pcep", "127.0.0.1:0")
        self.byway("lab", self.write("lab.json", file), "--pce", "%s:%d" % pcep.endpoint_of(server), "--quiet-for", 1)
        server.post("reoptimise?force=true")
        self.assertEqual(paths(server.get("plan")["lsps"]), paths(plan["lsps"]))


if __name__ == "__main__":
    unittest.main()
