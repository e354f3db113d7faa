"""What was stored keeps its objective. Release 0.1.0 made the 0.1.0-crowded fixtures, from sketches.crowded()."""
import json
import shutil
import unittest

from harness import ROOT
from server_harness import ServerTest
from sketches import crowded, routes

FIXTURES = ROOT / "tests" / "server" / "fixtures"
RELEASED_ROUTES = routes(json.loads((FIXTURES / "0.1.0-crowded.json").read_text())["plan"])


class KeptObjective(ServerTest):
    def setUp(self):
        super().setUp()
        self.write("n.json", crowded())
        shutil.copy(FIXTURES / "0.1.0-crowded.db", self.folder / "state.db")

    def restart(self, *arguments):
        """The version and routes with which the server starts."""
        server = self.serve("--db", "state.db", *arguments, settings="[planning]\nreoptimise = false")
        state = server.get("summary")["version"], routes(server.get("plan"))
        self.assertEqual(server.stop(), 0)
        return state

    def afresh(self, *arguments):
        return routes(self.byway_json("plan", "n.json", "--json", *arguments))

    def test_an_upgrade_moves_nothing_and_nor_does_naming_the_same_objective(self):
        self.assertNotEqual(self.afresh(), RELEASED_ROUTES)
        for arguments in [], ["--objective", "links"], []:
            self.assertEqual(self.restart(*arguments), (1, RELEASED_ROUTES))

    def test_another_objective_takes_effect_and_is_kept_in_its_turn(self):
        for version, objective in enumerate(["headroom", "links", "metric", "headroom"], 2):
            expected = version, self.afresh("--objective", objective)
            for arguments in ["--objective", objective], [], ["--objective", objective]:
                self.assertEqual(self.restart(*arguments), expected, objective)

    def test_another_setting_does_not_lose_the_objective(self):
        self.assertEqual(self.restart("--ceiling", 70), (2, RELEASED_ROUTES))
        self.assertEqual(self.restart("--max-stretch", 9), (3, self.afresh("--objective", "links", "--max-stretch", 9)))
        self.restart("--objective", "metric")
        self.restart("--strategy", "local")
        self.assertEqual(self.restart(), (6, self.afresh("--objective", "metric")))

    def test_nor_does_a_query(self):
        server = self.serve("--db", "state.db")
        self.assertEqual(routes(server.post("compute?growth=0", {})), self.afresh("--objective", "links"))
        self.assertEqual(routes(server.post("compute?objective=headroom", {})), self.afresh())

    def test_the_form_of_today_is_read_whole(self):
        shutil.copy(FIXTURES / "headroom.db", self.folder / "state.db")
        stored = routes(json.loads((FIXTURES / "headroom.json").read_text())["plan"])
        self.write("t.csv", "lsp,peak\n" + "".join(f"{lsp['name']},1G\n" for lsp in crowded()["lsps"]))
        settings = "--ceiling", 70, "--growth", 10, "--traffic", "t.csv", "--move-primaries"
        self.assertEqual(self.restart(*settings, "--objective", "headroom"), (1, stored))

    def test_a_previous_plan_keeps_its_objective_until_another_is_named(self):
        for objective in "links", "metric":
            plan = self.byway_json("plan", "n.json", "--json", "--objective", objective)
            plan["summary"].pop("bypass_objective", None)
            previous = "--previous", self.write("previous.json", plan)
            self.assertEqual(self.afresh(*previous), routes(plan))
            self.assertNotEqual(self.afresh(*previous, "--objective", "headroom"), routes(plan))
            self.assertIn("add --objective headroom", self.byway("plan", "n.json", *previous, "--ceiling", 70).stderr)
        plan = self.byway_json("plan", "n.json", "--json")
        plan["summary"].setdefault("bypass_objective", "headroom")
        self.assertEqual(self.afresh("--previous", self.write("previous.json", plan)), routes(plan))


if __name__ == "__main__":
    unittest.main()
