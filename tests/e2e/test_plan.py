"""`byway plan` and the frame of the command line, as an operator uses them."""
import json
import re
import subprocess
import unittest

from harness import BYWAY, BywayTest, needs_shared
from sketches import network


def detours(lsp):
    return ["".join(backup["detour"]["nodes"]) if "detour" in backup else None for backup in lsp["backups"]]


class Frame(BywayTest):
    def test_version_and_help(self):
        self.assertRegex(self.byway("--version").stdout, r"^byway \d+\.\d+\.\d+\n$")
        self.assertIn("plan", self.byway("--help").stdout)
        self.assertIn("--strategy joint|local|brro", self.byway("plan", "--help").stdout)
        self.assertIn("Usage", self.byway(status=2).stderr)

    def test_bad_usage_names_the_option_and_the_cause(self):
        for arguments, message in [
                (["plna"], 'did you mean "plan"'), (["plan", "--jsno"], "--jsno"),
                (["plan", "--threads", "two"], '--threads: "two" is not a whole number'),
                (["plan", "--threads", "1.5"], "not a whole number"), (["plan", "--effort", "nan"], "not a number"),
                (["plan", "--max-stretch", "0.9"], "the least is 1"), (["plan", "--mesh", "-5"], "--mesh"),
                (["plan", "--strategy", "best"], "not one of joint, local, brro"),
                (["plan", "--objective", "links", "--objective", "metric"], "only once"),
                (["plan", "--mesh", "--lsps", "x"], "excludes"), (["plan", "missing.json"], "missing.json"),
                (["plan", "draft02-figure", "--lsp", "A-to-E"], 'did you mean "A-to-D"')]:
            with self.subTest(arguments):
                result = self.byway(*arguments, status=2)
                self.assertIn(message, result.stderr)
                self.assertEqual(result.stdout, "")

    def test_a_failed_write_is_reported(self):
        for arguments in (["plan", "--json"], ["plan", "draft02-figure"], ["--version"]):
            with self.subTest(arguments), open("/dev/full", "w") as full:
                result = subprocess.run([BYWAY, *arguments], stdout=full, stderr=subprocess.PIPE, text=True)
                self.assertEqual(result.returncode, 2)
                self.assertIn("cannot write to standard output: No space left", result.stderr)

    def test_mesh_does_not_take_a_file_for_its_bandwidth(self):
        self.write("3.json", network("A-B B-C A-C"))
        for arguments, bandwidth in [(["--mesh", "3.json"], 10**6), (["--mesh", "2G", "3.json"], 2 * 10**9)]:
            plan = self.byway_json("plan", *arguments, "--json")
            self.assertEqual([lsp["bandwidth"] for lsp in plan["lsps"]], [bandwidth] * 6)


class PlanJson(BywayTest):
    def test_the_drafts_figures(self):
        for example, joint, local in [("draft02-figure", 6, 10), ("draft00-appendix", 7, 8)]:
            plan = self.byway_json("plan", example, "--json", "--verify")
            self.assertEqual((plan["summary"]["detour_links"], plan["lsps"][0]["lower_bound"]), (joint, joint))
            self.assertTrue(plan["lsps"][0]["optimal"])
            plan = self.byway_json("plan", example, "--json", "--verify", "--strategy", "local")
            self.assertEqual(plan["summary"]["detour_links"], local)

    def test_an_lsp_without_a_route_and_a_hop_without_a_backup(self):
        document = network("A-B B-C C-D B-D E-F", ["A B C"])
        document["lsps"].append({"name": "stranded", "from": "A", "to": "F"})
        plan = self.byway_json("plan", self.write("n.json", document), "--json", "--verify")
        routed, stranded = plan["lsps"]
        self.assertEqual(detours(routed), [None, "BDC"])
        self.assertEqual(routed["backups"][0]["reason_code"], "bridge")
        self.assertNotIn("reason", routed["backups"][1])
        self.assertIsNone(stranded["path"])
        self.assertTrue(stranded["reason"])
        self.assertEqual((plan["summary"]["unrouted"], plan["summary"]["unprotected"]), (1, 1))

    def test_the_dialect_class_and_limit_of_the_bero(self):
        def bero(*options):
            lsp = self.byway_json("plan", "draft02-figure", "--lsp", "A-to-D", "--json", *options)
            return bytes.fromhex(lsp["bero"])
        whole = bero()
        self.assertEqual((int.from_bytes(whole[:2], "big"), whole[2]), (len(whole), 248))
        self.assertEqual(bero("--bero-class", 200)[2], 200)
        self.assertGreater(len(bero("--dialect", "00")), len(whole))
        self.assertLessEqual(len(bero("--bero-limit", 64)), 64)
        self.assertIn("warning", self.byway("plan", "draft02-figure", "--json", "--bero-limit", 64).stderr)

    def test_threads_do_not_change_the_plan(self):
        one, two = (self.byway_json("plan", "--json", "--threads", count) for count in (1, 2))
        self.assertEqual(one["lsps"], two["lsps"])

    def test_a_previous_plan_stays_until_it_breaks(self):
        document = network("A-B A-C C-B A-D D-B", ["A B"])
        document["links"][1]["up"] = False
        previous = self.write("old.json", self.byway("plan", self.write("n.json", document), "--json").stdout)

        def detours_now():
            arguments = ["plan", self.write("n.json", document), "--previous", previous, "--json", "--verify"]
            return detours(self.byway_json(*arguments)["lsps"][0])
        document["links"][1]["up"] = True
        self.assertEqual(detours_now(), ["ADB"])
        document["links"][0]["srlgs"] = document["links"][3]["srlgs"] = [7]
        self.assertEqual(detours_now(), ["ACB"])
        document = network("A-B A-C C-B", ["A B"])
        self.assertEqual(detours_now(), ["ACB"])
        self.assertIn("not from a plan", self.byway("plan", "n.json", "--previous", "n.json", status=2).stderr)

    @needs_shared
    def test_the_independent_checker_finds_no_fault(self):
        for source, options in [("sndlib/native/germany50.txt", {"lsps": 200, "constraints": True, "headroom": 3}),
                                ("zoo/graphml/Cogentco.graphml", {"lsps": 60, "srlgs": True})]:
            case = self.make_case(source, **options)
            for flags in ([], ["--objective", "metric"], ["--strategy", "brro"]):
                with self.subTest(source=source, flags=flags):
                    plan = self.byway_json("plan", case, "--json", "--verify", *flags)
                    totals = self.check_plan(case, plan)
                    self.assertEqual(totals["with_bero"], options["lsps"])
                    for ours, theirs in [("detour_links", "detour_links"), ("detour_metric", "detour_metric"),
                                         ("node_protected", "protects_node"), ("not_guaranteed", "not_guaranteed")]:
                        self.assertEqual(plan["summary"][ours], totals[theirs])


class Report(BywayTest):
    def test_it_sets_the_plan_beside_the_routers_own(self):
        report = self.byway("plan", "draft02-figure").stdout
        self.assertRegex(report, r"joint.* 6 +this plan")
        self.assertRegex(report, r"local.* 10 +\+67%")
        self.assertIn("1 of 1 LSP has a backup at every hop", report)
        self.assertIn("Proven optimal", report)

    def test_it_says_what_is_unprotected_and_why(self):
        report = self.byway("plan", self.write("n.json", network("A-B B-C C-D B-D", ["A B C", "A B D"]))).stdout
        self.assertIn("Unprotected: 2 hops\n  A > B (2 LSPs): link A-B is a bridge", report)

    def test_max_stretch_bounds_the_worst_stretch(self):
        def worst(*options):
            report = self.byway("plan", "--mesh", "--verify", *options).stdout
            return float(re.search(r"([\d.]+) at\sworst", report)[1])
        self.assertGreater(worst(), 2)
        self.assertLessEqual(worst("--max-stretch", 2), 2)

    def test_a_large_input_is_compared_on_a_sample_and_says_so(self):
        names = [f"r{i}" for i in range(72)]
        ring = {"nodes": [{"name": name} for name in names],
                "links": [{"from": name, "to": names[i - step]} for i, name in enumerate(names) for step in (1, 2)]}
        report = self.byway("plan", self.write("n.json", ring), "--mesh", "--effort", "0.1").stdout
        self.assertRegex(report, r"on a sample, [\d,]+ of the 5,112 LSPs")
        self.assertNotIn("sample", self.byway("plan").stdout)

    def test_one_lsp_hop_by_hop(self):
        report = self.byway("plan", "draft02-figure", "--lsp", "A-to-D").stdout
        lsp = self.byway_json("plan", "draft02-figure", "--json")["lsps"][0]
        for backup in lsp["backups"]:
            route = " > ".join(backup["detour"]["nodes"])
            self.assertRegex(report, rf"\n  {backup['plr']} +{backup['protects']}.* {route}\n")
        self.assertIn(lsp["bero"], "".join(report.split()))

    def test_names_cannot_steer_the_terminal(self):
        text = json.dumps(network("A-B B-C", ["A B C"])).replace("B", "B\\u202e")
        path = self.write("\x1b[2J.json", text)
        for arguments in ([], ["--lsp", "AB\u202eC"]):
            result = self.byway("plan", path, *arguments)
            self.assertIn("B\\u202e", result.stdout)
            self.assertNotRegex(result.stdout + result.stderr, "[\x00-\x09\x0b-\x1f\u202e]")
        self.assertNotIn("\x1b", self.byway("plan", "\x1b[2J", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
