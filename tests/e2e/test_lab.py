"""`byway lab`, against the independent checker and tshark."""
import json
import re
import subprocess
import unittest

from harness import BywayTest, needs_shared, needs_tshark
from sketches import network

# tshark 4.0 says this of every IPv6 tunnel's session and sender, which it half takes for IPv4.
IPV6_SESSION_COMPLAINTS = r"(?m)^.*(Trying to fetch an IPv4 address with length 16|Unknown session type).*$"


def routes(plan):
    """Each LSP's path and backups as links, whether detours or bypasses."""
    bypasses = {bypass["name"]: bypass["path"] for bypass in plan["bypasses"]}
    return {lsp["name"]: (lsp["path"], [backup.get("detour") or bypasses.get(backup.get("bypass"))
                                        for backup in lsp["backups"]]) for lsp in plan["lsps"]}


def ipv6_ring():
    document = network("A-B B-C C-D A-X B-X X-C X-Y Y-D", ["A B C D"])
    for number, node in enumerate(document["nodes"], 1):
        node["router_id"] = f"2001:db8::{number}"
    for number, link in enumerate(document["links"], 1):
        link.update(from_address=f"2001:db8:{number}::1", to_address=f"2001:db8:{number}::2")
    return document


class Lab(BywayTest):
    def test_the_figure_takes_10_links_alone_and_6_with_brros_or_a_bero(self):
        for strategy, links in ("local", 10), ("brro", 6), ("joint", 6):
            result = self.byway_json("lab", "draft02-figure", "--strategy", strategy, "--pcap", "lab.pcap", "--json")
            self.assertEqual(result["lsps"][0]["detour_links"], links)
            self.assertEqual("BERO" in self.byway("decode", "lab.pcap").stdout, strategy == "joint")

    def test_the_report_shows_what_differs_and_what_survives(self):
        report = self.byway("lab", "draft02-figure", "--without", "bero:A", "--without", "brro:A",
                            "--fail", "node:B").stdout
        self.assertIn("Not as planned: 1 route.", report)
        self.assertIn("A-to-D at A: A > K > L > M > D, not A > F > G > H > D", report)
        self.assertRegex(report, r"Delivered at once +1")
        self.assertIn("A-to-D: A > K > L > M > D\n", report)

    def test_an_unprotected_lsp_is_lost(self):
        self.write("n.json", network("A-B B-C B-X X-C", ["A B C"]))
        hit, = self.byway_json("lab", "n.json", "--fail", "link:A-B", "--json")["lab"]["failure"]["lsps"]
        self.assertEqual((hit["protected"], hit["delivered_at_once"], hit["delivered"]), (False, False, False))

    def test_the_backbone_is_signalled_as_planned_and_survives_every_single_failure(self):
        for method in "detour", "bypass":
            result = self.byway_json("lab", "--method", method, "--fail", "all", "--json")
            self.assertEqual(routes(result), routes(self.byway_json("plan", "--method", method, "--json")))
            sweep = result["lab"]["all_failures"]
            self.assertEqual(sweep["delivered"], sweep["protected"])
            self.assertGreater(sweep["protected"], 1000)

    def test_a_router_without_the_bero_changes_only_its_own_backups_and_lsps(self):
        for router in "Frankfurt", "Paris":
            result = self.byway_json("lab", "--without", f"bero:{router}", "--fail", "all", "--json")
            passing = {lsp["name"] for lsp in result["lsps"] if lsp["from"] != router}
            changed = {one["plr"] for one in result["lab"]["deviations"] if one["lsp"] in passing}
            self.assertEqual(changed, {router})
            self.assertEqual(result["lab"]["all_failures"]["protected_but_lost"], [])

    def test_frr_switch_saves_refreshes(self):
        document = network("A-B B-C C-D B-X X-C")
        document["lsps"] = [{"name": f"l{i}", "from": "A", "to": "D", "bandwidth": "1M"} for i in range(50)]
        arguments = "lab", self.write("n.json", document), "--method", "bypass", "--fail", "link:B-C", "--json"
        with_it, without = (self.byway_json(*arguments, *more)["lab"]["failure"]
                            for more in ((), ("--without", "frr-switch")))
        self.assertTrue(all(lsp["delivered"] for lsp in with_it["lsps"] + without["lsps"]))
        # A Path and a Resv for each LSP.
        self.assertAlmostEqual(without["refreshes_per_period_after"] - with_it["refreshes_per_period_after"], 100,
                               delta=15)

    def test_lost_messages_only_delay_the_plan(self):
        result = self.byway_json("lab", "draft00-appendix", "--loss", 20, "--seed", 5, "--json")["lab"]
        self.assertEqual((result["settled"], result["deviations"]), (True, []))
        self.assertGreater(result["lost_messages"], 0)

    def test_bad_options_are_named(self):
        for options, message in ((("--fail", "link:A-Q"), "--fail"),
                                 (("--without", "bero:a"), 'did you mean "A"'),
                                 (("--without", "beros"), "none of bero, brro"),
                                 (("--brro-class", 248), "class 248"),
                                 (("--pcap", "no/such/lab.pcap"), "no/such/lab.pcap: cannot write"),
                                 (("--pcap", "/dev/full"), "/dev/full: cannot write")):
            self.assertIn(message, self.byway("lab", "draft02-figure", *options, status=2).stderr)

    @needs_shared
    def test_real_topologies_are_signalled_as_planned(self):
        for source, options in (("sndlib/native/germany50.txt", {"constraints": True, "headroom": 1.5}),
                                ("sndlib/native/cost266.txt", {"srlgs": True, "method": "bypass"}),
                                ("repetita/rf3257_real_hard.graph", {"srlgs": True})):
            case = self.make_case(source, lsps=150, **options)
            result = self.byway_json("lab", case, "--fail", "all", "--json")
            self.assertEqual(routes(result), routes(self.byway_json("plan", case, "--json")))
            self.assertEqual(result["lab"]["all_failures"]["protected_but_lost"], [])
            self.check_plan(case, result)

    @needs_shared
    def test_what_routers_decide_alone_keeps_the_rules(self):
        case = self.make_case("sndlib/native/germany50.txt", lsps=150)
        links = [self.check_plan(case, self.byway_json("lab", case, "--strategy", strategy, "--json"))["detour_links"]
                 for strategy in ("joint", "brro", "local")]
        self.assertEqual(links, sorted(set(links)))

    def tshark(self, *arguments):
        command = ["tshark", "-r", self.folder / "lab.pcap", "-o", "ip.check_checksum:TRUE", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    @needs_tshark
    def test_tshark_finds_no_fault_in_a_capture(self):
        unnumbered = network("A-B B-C C-D A-X B-X X-C X-Y Y-D", ["A B C D"], from_id=1, to_id=2)
        for number, link in enumerate(unnumbered["links"]):
            link.update(from_id=2 * number + 1, to_id=2 * number + 2)
        bypass = "--method", "bypass"
        for document, options in (("draft02-figure", ("--hello", 20000)),
                                  ("draft02-figure", ("--dialect", "00", "--detour-method", "sender-template")),
                                  ("draft02-figure", (*bypass, "--labels", "per-interface")),
                                  (self.write("v6.json", ipv6_ring()), ()),
                                  ("v6.json", bypass),
                                  (self.write("unnumbered.json", unnumbered), bypass)):
            result = self.byway_json("lab", document, *options, "--fail", "link:B-C", "--pcap", "lab.pcap", "--json")
            frames = self.tshark("-V").split("\nFrame ")
            self.assertEqual(len(frames), result["lab"]["failure"]["messages"]["total"])
            for frame in frames:
                self.assertRegex(frame, r"Message Checksum: 0x\w+ \[correct\]")
                if "IPv6-LSP" in frame:
                    frame = re.sub(IPV6_SESSION_COMPLAINTS, "", frame)
                self.assertNotRegex(frame, r"Malformed Packet|incorrect|Expert Info \((Error|Warning)")

    @needs_tshark
    def test_tshark_reads_the_fields_that_we_mean(self):
        document = json.loads(self.byway("convert", "draft02-figure").stdout)
        document["lsps"][0]["protection"] = {"hop_limit": 9, "exclude_any": 4, "bandwidth": 8000}
        self.byway("lab", self.write("n.json", document), "--pcap", "lab.pcap")
        fields = [f"-ersvp.{name}" for name in ("fast_reroute.hop_limit", "fast_reroute.exclude_any",
                                                "fast_reroute.bandwidth", "frr.flags.one2one_backup")]
        self.assertEqual(self.tshark("-c1", "-Tfields", *fields).split(), ["9", "0x00000004", "1000", "1"])
        self.assertIn("PLR ID 3: 10.255.0.3", self.tshark("-V"))

    def test_a_plan_too_large_to_simulate_is_refused(self):
        chain = network(" ".join(f"n{i}-n{i + 1}" for i in range(200)), [])
        chain["lsps"] = [{"from": "n0", "to": "n200", "protection": {"method": "none"}}] * 10_001
        result = self.byway("lab", self.write("chain.json", chain), status=2)
        self.assertIn("2000200 hops, and the limit is 2000000", result.stderr)


if __name__ == "__main__":
    unittest.main()
