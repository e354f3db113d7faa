"""Bypass plans on public topologies, judged by the independent checker."""
import json
import sys
import unittest

from harness import ROOT, BywayTest, needs_shared

sys.path.append(str(ROOT / "tests" / "bench"))
from bypasses import sized_to_fit  # noqa: E402
from headroom import measure, moved_primaries, sized_case, unpinned  # noqa: E402


@needs_shared
class BypassQuality(BywayTest):
    def plan(self, network, *arguments):
        plan = self.byway_json("plan", network, "--json", *arguments)
        return plan, self.check_plan(network, plan)

    def test_spare_bandwidth_is_near_the_best_known(self):
        _, totals = self.plan(self.make_case("sndlib/native/polska.txt", lsps=9999, method="bypass"))
        self.assertLess(totals["spare_bandwidth"], 1.01 * 19.63e9)

    def test_local_is_the_shortest_routes_shared(self):
        case = self.make_case("sndlib/native/cost266.txt", lsps=9999, method="bypass", srlgs=True)
        _, totals = self.plan(case, "--strategy", "local")
        self.assertAlmostEqual(totals["spare_bandwidth"] / 1e9, 3903.36, delta=0.01)

    def test_finds_a_placement_that_only_just_fits(self):
        case = self.make_case("sndlib/native/nobel-germany.txt", lsps=9999, method="bypass", srlgs=True)
        plan, _ = self.plan(case, "--effort", "0.3")
        tight = self.write("tight.json", sized_to_fit(json.loads(case.read_text()), plan))
        self.assertGreater(self.plan(tight, "--strategy", "local")[1]["overload"], 0)
        for objective in ("links", "metric"):
            plan, totals = self.plan(tight, "--objective", objective, "--effort", "0.5")
            self.assertEqual((plan["summary"]["overload"], totals["not_guaranteed"]), (0, 0))

    def test_constraints_and_full_links_on_a_large_network(self):
        case = self.make_case("carrier:400", lsps=600, method="bypass", srlgs=True, constraints=True, headroom=2)
        local = self.plan(case, "--strategy", "local")[0]["summary"]
        for objective in ("links", "headroom"):
            joint = self.plan(case, "--effort", "0.05", "--objective", objective)[0]["summary"]
            self.assertLess(joint["overload"], local["overload"])
            self.assertLess(joint["not_guaranteed"], local["not_guaranteed"])
        self.assertLess(joint["peak_utilisation"], local["peak_utilisation"])

    def test_headroom_reaches_and_proves_the_least_peak_on_any_number_of_threads(self):
        for name, srlgs, peak, stretch in (("geant", False, 0.863, 1.40), ("cost266", True, 1.0635, 1.62)):
            network = sized_case(name, srlgs)
            plan, score, _ = measure(network, "--threads", "1")
            self.assertLessEqual(score["peak"], peak)
            self.assertLessEqual(score["mean_stretch"], stretch)
            self.assertAlmostEqual(plan["summary"]["peak_lower_bound"], score["peak"], places=3)
        self.assertEqual(measure(network, "--threads", "2")[0]["bypasses"], plan["bypasses"])

    def test_with_primaries_moved_the_ceiling_holds(self):
        network = unpinned(sized_case("nobel-eu", False))
        plan, score, _ = measure(network, "--move-primaries", "--threads", "1")
        self.assertLessEqual(score["peak"], 0.8)
        moved, longer = moved_primaries(network, measure(network, "--strategy", "local")[0], plan)
        self.assertLess(moved, len(plan["lsps"]) / 10)
        self.assertLess(longer, 0.02)
        self.assertEqual(measure(network, "--move-primaries", "--threads", "2")[0]["lsps"], plan["lsps"])


if __name__ == "__main__":
    unittest.main()
