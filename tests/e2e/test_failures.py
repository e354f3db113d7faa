"""`byway failures`, and the report on bypasses."""
import csv
import io
import unittest

from harness import BywayTest, needs_shared
from sketches import narrow_shortcut, network


class Failures(BywayTest):
    def test_ours_stands_beside_local_worst_first(self):
        survey = self.byway_json("failures", self.write("n.json", narrow_shortcut()), "--method", "bypass", "--json")
        self.assertEqual(len(survey["failures"]), 6 + 5)
        self.assertEqual((survey["summary"]["overloading"], survey["summary"]["local"]["max_utilisation"]), (0, 2))
        worst = survey["failures"][0]
        self.assertEqual((worst["kind"], worst["name"], worst["repaired_lsps"]), ("link", "A-B", ["AB"]))
        self.assertEqual((worst["fullest_link"]["utilisation"], worst["worst_stretch"]), (0.1, 1.5))
        self.assertEqual((worst["local"]["fullest_link"]["link"], worst["local"]["overload"]), ("A-X", 5e8))
        self.assertRegex(self.byway("failures", "n.json", "--method", "bypass").stdout,
                         r"link A-B +1 +0 +10% +A > Y +1.50 +\| +0 +200% +1.00")

    def test_lost_lsps_come_first_with_their_reason(self):
        self.write("n.json", network("A-B B-C C-D B-D", ["A B C"]))
        first, second = self.byway_json("failures", "n.json", "--json", "--top", 2)["failures"]
        self.assertEqual([(one["name"], one["lost_lsps"][0]["reason_code"]) for one in (first, second)],
                         [("A-B", "unprotected"), ("B", "unprotected")])
        self.assertIn("lost ABC: A has no backup: link A-B is a bridge", self.byway("failures", "n.json").stdout)

    def test_require(self):
        bow_tie = network("A-B A-X X-B B-C B-Y Y-C", ["A B C"])
        one_duct = network("A-B A-X X-B", ["A B"], srlgs=[1])
        narrow = network("A-B A-X X-B", ["A B", "A X"], bandwidth="1G")
        unasked = network("A-B", ["A B"])
        unasked["lsps"][0]["protection"] = {"method": "none"}
        for document, unmet in [(network("A-B", ["A B"]), {"link", "node", "srlg"}), (bow_tie, {"node"}),
                                (one_duct, {"srlg"}), (narrow, {"bandwidth"}), (unasked, set())]:
            for wish in ("link", "node", "srlg", "bandwidth"):
                with self.subTest(links=len(document["links"]), wish=wish):
                    path = self.write("n.json", document)
                    result = self.byway("failures", path, "--require", wish, status=int(wish in unmet))
                    self.assertEqual("is not met" in result.stderr, wish in unmet)

    def test_what_if(self):
        self.write("n.json", narrow_shortcut())
        impact = self.byway_json("failures", "n.json", "--fail", "link:A-B", "--json")
        self.assertEqual(impact["repaired_lsps"][0]["route"]["nodes"], ["A", "Y", "Z", "B"])
        self.assertEqual([load["load"] for load in impact["loads"]], [10**9] * 3)
        report = self.byway("failures", "n.json", "--fail", "link:A-B", "--fail", "node:Z").stdout
        self.assertIn("When link A-B and node Z fail", report)
        self.assertIn("AB: the backup at A fails too", report)
        result = self.byway("failures", "n.json", "--fail", "node:Q", status=2)
        self.assertIn('--fail: there is no node "Q"', result.stderr)

    def test_a_slip_in_fail_is_told_before_the_planning(self):
        for command in ("failures", "lab"):
            result = self.byway(command, "--fail", "node:Pariss", "--previous", "missing.json", status=2)
            self.assertIn('did you mean "Paris"', result.stderr)

    def test_an_accent_typed_as_one_letter_finds_one_saved_as_two(self):
        self.write("n.csv", "from,to\nA,Ko\u0308ln\nKo\u0308ln,B\nA,B\n")
        impact = self.byway_json("failures", "n.csv", "--mesh", "--fail", "link:A-K\u00f6ln", "--json")
        self.assertEqual(impact["repaired"], 2)
        lsp = self.byway_json("plan", "n.csv", "--mesh", "--lsp", "A-to-K\u00f6ln", "--json")
        self.assertEqual(lsp["name"], "A-to-Ko\u0308ln")

    def test_names_do_not_become_formulas(self):
        document = network("A-B B-C C-D B-D", ["A B C", "B C"])
        for link, name in zip(document["links"], ["=1+1", '@x,"y"', "+z;=2", "-w"]):
            link["name"] = name
        document["lsps"][0]["name"], document["lsps"][1]["name"] = "=cmd|' /c calc'!A0", "@SUM(1)"
        text = self.byway("failures", self.write("n.json", document), "--csv").stdout
        rows = list(csv.DictReader(io.StringIO(text)))
        names = {row["name"] for row in rows if row["kind"] == "link"}
        self.assertEqual(names, {"'=1+1", '\'@x,"y"', "'+z;'=2", "'-w"})
        self.assertEqual(rows[0]["lost_lsps"], "'=cmd|' /c calc'!A0")
        for separator in ",;":
            for cell in sum(csv.reader(io.StringIO(text), delimiter=separator), []):
                self.assertNotRegex(cell, r"^\s*[=+@-]")


class BypassReport(BywayTest):
    def test_spare_bandwidth_against_local_and_against_reserving_each(self):
        self.write("n.json", network("A-B C-D A-X B-Y C-X D-Y X-Y", ["A B", "C D"]))
        report = self.byway("plan", "n.json", "--method", "bypass", "--verify").stdout
        self.assertRegex(report, r"joint.* 5 Gbit/s +this plan")
        self.assertRegex(report, r"each reserving its size +6 Gbit/s +\+20%")

    def test_links_to_upgrade(self):
        document = network("A-B A-X X-B", ["A B"], bandwidth="10G")
        document["links"][1]["bandwidth"] = "400M"
        report = self.byway("plan", self.write("n.json", document), "--method", "bypass", "--verify").stdout
        self.assertRegex(report, r"A > X +400 Mbit/s +600 Mbit/s +link A-B")

    def test_protect_all_needs_no_lsps(self):
        self.write("n.json", network("A-B B-C C-D D-A", bandwidth="10G"))
        plan = self.byway_json("plan", "--protect-all", "40%", "n.json", "--json", "--verify")
        self.assertEqual([bypass["bandwidth"] for bypass in plan["bypasses"]], [4 * 10**9] * 16)

    def test_one_new_lsp_does_not_reshuffle_the_tunnels(self):
        document = self.byway_json("convert", "backbone")
        flags = ["--method", "bypass", "--effort", "0.02", "--verify"]
        self.write("old.json", self.byway("plan", "backbone", "--json", *flags).stdout)
        document["lsps"].append({"name": "new", "from": "Paris", "to": "Rome", "bandwidth": "10M"})
        report = self.byway("plan", self.write("n.json", document), "--previous", "old.json", *flags).stdout
        self.assertRegex(report, r"LSPs.* 302 +0 +1 +0\n +Bypasses +\d+ +0 +\d+ +0\n")

    @needs_shared
    def test_the_independent_checker_agrees_on_the_totals(self):
        case = self.make_case("sndlib/native/polska.txt", lsps=9999, method="bypass", srlgs=True)
        plan = self.byway_json("plan", case, "--json", "--verify", "--effort", "0.02")
        totals = self.check_plan(case, plan)
        for key in ("bypasses", "spare_bandwidth", "overload"):
            self.assertEqual(plan["summary"][key], totals[key])


if __name__ == "__main__":
    unittest.main()
