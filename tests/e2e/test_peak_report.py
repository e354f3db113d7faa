"""What the plan and `byway failures` say of congestion, loss and delay."""
import csv
import io
import json
import subprocess
import sys
import unittest

from harness import SHARED, BywayTest, needs_shared
from sketches import narrow_shortcut, network


def values(document, keys):
    return [document[key] for key in keys.split()]


def kite(*lsps):
    """A-B-C, with D joined to all three by longer links, and LSPs of 600M between these ends."""
    document = network("A-B B-C A-D B-D C-D", bandwidth="1G")
    for link in document["links"]:
        link["metric"] = 20 if link["to"] == "D" else 10
    document["lsps"] = [{"name": nodes, "from": nodes[0], "to": nodes[-1], "bandwidth": "600M"} for nodes in lsps]
    return document


class PeakReport(BywayTest):
    def report(self, document, *flags, command="plan"):
        """With single spaces, so that it does not matter how it is wrapped."""
        result = self.byway(command, self.write("n.json", document), "--method", "bypass", *flags)
        return " ".join(result.stdout.split())

    def json_of(self, document, *flags, command="plan"):
        return self.byway_json(command, self.write("n.json", document), "--method", "bypass", "--json", *flags)

    def test_it_leads_with_ours_beside_the_routers_own(self):
        report = self.report(narrow_shortcut(delay=1500))
        self.assertIn("Through 11 single failures This plan Routers alone "
                      "Fullest link, in the worst failure 10% 200% Failures that congest a link 0 2 "
                      "Failures that take a link above 80% 0 2 Failures that lose LSPs 0 0 "
                      "Traffic growth before congestion 900% none "
                      "Delay that a repair adds, mean 3.0 ms 1.5 ms", report.split("Coverage")[0])
        self.assertNotIn("Spare bandwidth", report)

    def test_growth_is_counted_from_todays_traffic(self):
        summary = self.json_of(narrow_shortcut(), "--growth", "100")["summary"]
        self.assertEqual(values(summary, "growth peak_utilisation growth_to_full growth_to_ceiling"), [1, 0.2, 10, 8])

    def test_the_proof_says_to_buy_capacity(self):
        document = network("A-B A-X X-B", ["A B"], bandwidth="10G")
        document["links"][1]["bandwidth"] = "400M"
        summary = self.json_of(document)["summary"]
        self.assertEqual(values(summary, "objective bypass_objective peak_utilisation peak_lower_bound"),
                         ["links", "headroom", 2.5, 2.5])
        words = summary["peak"].pop("explanation")
        self.assertEqual(summary["peak"], {
            "link": "A-X", "from": "A", "to": "X", "load": 10**9, "capacity": 4 * 10**8,
            "failure": {"kind": "link", "name": "A-B"}, "bypasses": [{"name": "BP-A-B-1", "load": 10**9}],
            "optimal": True, "bound": {"kind": "one-bypass", "bypass": "BP-A-B-1"}})
        self.assertRegex(words, "A > X: 1 Gbit/s of 400 Mbit/s when link A-B fails.* no placement .* does better: "
                                "BP-A-B-1 alone .* takes more capacity")
        report = self.report(document)
        self.assertIn(words, report)
        self.assertNotIn("--move-primaries", report)

    def test_a_poor_placement_is_not_blamed_on_capacity(self):
        summary = self.json_of(narrow_shortcut(), "--strategy", "local")["summary"]
        self.assertEqual((summary["peak_utilisation"], summary["peak_lower_bound"]), (2, 0.1))
        self.assertNotIn("more capacity", summary["peak"]["explanation"])

    def test_without_bandwidths_the_peak_is_zero(self):
        summary = self.json_of(network("A-B A-X X-B", ["A B"]))["summary"]
        self.assertEqual(values(summary, "bypass_objective peak_utilisation peak_lower_bound"), ["links", 0, 0])

    def test_traffic_that_is_not_carried_qualifies_a_low_peak(self):
        document = network("A-B B-C C-D B-D", ["A B C"], bandwidth="10G")
        document["lsps"].append({"from": "B", "to": "D", "bandwidth": "11G"})
        self.assertIn("within the ceiling of 80%. Not carried, and so not counted: 1 LSP without a route, and the "
                      "traffic that is lost in 2 failures.", self.report(document))
        self.assertIn("1 LSP without a route", self.report(document, command="failures"))

    def test_no_upgrade_is_asked_for_a_primary_that_the_failure_relieves(self):
        document = kite("BD", "DB")
        for lsp in document["lsps"]:
            lsp["path"] = {"nodes": ["A"]}
        report = self.report(document)
        self.assertIn("worst failure 60% 60%", report)
        self.assertNotIn("upgrade", report)

    def test_primaries_are_tried_elsewhere_before_capacity_is_bought(self):
        report = self.report(kite("AB", "DB"))
        self.assertIn("try --move-primaries", report)
        self.assertIn("if paths and backups stay as planned: 1, by 200 Mbit/s", report)

    def test_moved_primaries_stand_beside_the_routers_own_paths(self):
        document = network("A-B A-X X-B A-Y Y-B", bandwidth="1G", metric=6)
        document["links"][0]["metric"] = 10
        document["lsps"] = [{"name": name, "from": "A", "to": "B", "bandwidth": "450M"} for name in "xy"]
        report = self.report(document, "--move-primaries")
        self.assertIn("worst failure 45% 90%", report)
        moved = sum(lsp["path"]["links"] != ["A-B"] for lsp in self.json_of(document, "--move-primaries")["lsps"])
        self.assertIn(f"{moved} of 2. Their metric changes by +20.0%, and that of all primaries by +{moved}0.0%",
                      report)
        self.assertIn("Fullest link 45% 90%", self.report(document, "--move-primaries", command="failures"))

    def test_an_upgrade_is_asked_for_a_bundle_that_cannot_spare_a_member(self):
        document = network("D-X D-Y Y-X", ["D X"], bandwidth="10G")
        document["links"][0].update(bandwidth="1500M", members=2)
        self.assertIn("D > X 750 Mbit/s 250 Mbit/s a member of D-X", self.report(document))

    def test_added_delay_of_each_backup_and_failure(self):
        document = narrow_shortcut(delay=1500)
        backup = self.json_of(document)["lsps"][0]["backups"][0]
        self.assertEqual((backup["added_delay_ms"], "delay_estimated" in backup), (3, False))
        self.assertIn("Worst added delay 3.0 ms 1.5 ms", self.report(document, command="failures"))
        table = self.byway("failures", "n.json", "--method", "bypass", "--csv").stdout
        row = next(row for row in csv.DictReader(io.StringIO(table)) if row["name"] == "A-B")
        self.assertEqual((row["worst_added_delay_ms"], row["local_worst_added_delay_ms"]), ("3.000", "1.500"))
        del document["links"][4]["delay"]
        self.assertNotIn("added_delay_ms", self.json_of(document)["lsps"][0]["backups"][0])
        for place, node in enumerate(document["nodes"]):
            node.update(lat=place, lon=0)
        self.assertTrue(self.json_of(document)["lsps"][0]["backups"][0]["delay_estimated"])
        self.assertRegex(self.report(document), r"worst ~[\d.]+ ms 1.5 ms ~: from delays that are estimated")

    def test_utilisation_is_of_the_capacity(self):
        document = network("A-B A-X X-B", ["A B"], bandwidth="2G", capacity="4G")
        impact = self.json_of(document, "--fail", "link:A-B", command="failures")
        self.assertEqual(values(impact["fullest_link"], "bandwidth capacity utilisation"), [2 * 10**9, 4 * 10**9, 0.25])
        self.assertIn("1 Gbit/s of 4 Gbit/s 25% 2 Gbit/s reservable",
                      self.report(document, "--fail", "link:A-B", command="failures"))

    def test_the_plan_and_the_failures_agree(self):
        backbone = self.byway_json("convert", "backbone")
        for lsp in backbone["lsps"][::50]:
            lsp["protection"] = {"node": False, "srlg": False}
        for flags in ([], ["--strategy", "local"], ["--growth", "30"]):
            plan = self.json_of(backbone, "--effort", "0.05", *flags)["summary"]
            survey = self.json_of(backbone, "--effort", "0.05", *flags, command="failures")["summary"]
            self.assertEqual(values(plan, "peak_utilisation failures congesting_failures losing_failures"),
                             values(survey, "max_utilisation failures congesting losing_lsps"))

    @needs_shared
    def test_the_independent_scorer_agrees(self):
        case = self.make_case("sndlib/native/nobel-eu.txt", lsps=9999, method="bypass", sized=0.8, srlgs=True)
        for strategy in ("joint", "local"):
            plan = self.byway_json("plan", case, "--json", "--effort", "0.05", "--strategy", strategy)
            score = json.loads(subprocess.check_output(
                [sys.executable, SHARED / "tools" / "score-plan", case, self.write("plan.json", plan)]))
            self.assertAlmostEqual(plan["summary"]["peak_utilisation"], score["peak"], delta=1e-4)
            self.assertEqual(plan["summary"]["congesting_failures"], score["congesting_failures"])


if __name__ == "__main__":
    unittest.main()
