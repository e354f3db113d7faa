"""What release 0.1.0 (commit 8493010) offers is still there, and the files that it wrote still open.

compatibility/0.1.0 was recorded from that release, and changes only when the tour grows:

    BYWAY=RELEASED_BUILD python3 tests/e2e/test_compatibility.py --record
"""
import json
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

from compatibility.commands import lay_out_inputs, tour_commands
from compatibility.interface import Fact, from_text, interface_of, missing_from, to_text
from compatibility.sessions import tour_sessions
from compatibility.settings import tour_settings
from compatibility.tour import RELEASED, Output, Tour
from harness import BYWAY
from server_harness import ServerTest

INTERFACE = RELEASED / "interface.txt"
HEADING = "# What Byway 0.1.0 offers, as test_compatibility.py records it. A later release may only add to this.\n"
NETWORK = RELEASED / "network.json"
PLANS = {"detour": "detours.json", "bypass": "bypasses.json"}


def offered_interface():
    with tempfile.TemporaryDirectory(prefix="byway-test-") as folder:
        tour = Tour(BYWAY, Path(folder))
        for part in lay_out_inputs, tour_commands, tour_settings, tour_sessions:
            part(tour)
    return interface_of(tour.outputs.values())


def record():
    """The network and the overlay are their own sources. The plans go round a link that is dear for the occasion, so
    that they are not what planning afresh gives."""
    with tempfile.TemporaryDirectory(prefix="byway-test-") as folder:
        tour = Tour(BYWAY, Path(folder))
        lay_out_inputs(tour)
        tour.write("dear.json", '{"links": [{"name": "F-G", "metric": 1000}]}')
        planning = "network.json --overlay dear.json --objective metric"
        files = {"network.json": tour.run("convert network.json").body}
        files |= {name: tour.run(f"plan {planning} --method {method} --json").body for method, name in PLANS.items()}
        tour.run(f"export {planning} --vendor iosxe --first-tunnel 500 --out export")
        files["byway-export.json"] = (tour.folder / "export" / "byway-export.json").read_text()
        with tour.serve("overlay", "serve --network network.json", "") as session:
            session.server.put("overlay", (RELEASED / "overlay.json").read_bytes())
            files["overlay.json"] = session.server.request("GET", "overlay").body.decode()
    for name, text in files.items():
        (RELEASED / name).write_text(text)
    INTERFACE.write_text(HEADING + to_text(offered_interface()))


def released(name):
    return json.loads((RELEASED / name).read_text())


def cut_to(value, model):
    """`value` without the members that `model` lacks."""
    if isinstance(value, dict) and isinstance(model, dict):
        return {key: cut_to(value[key], model[key]) for key in value if key in model}
    if isinstance(value, list) and isinstance(model, list) and len(value) == len(model):
        return list(map(cut_to, value, model))
    return value


def routes(plan):
    return ({lsp["name"]: (lsp["path"], [(backup.get("detour"), backup.get("bypass")) for backup in lsp["backups"]])
             for lsp in plan["lsps"]}, {bypass["name"]: (bypass["id"], bypass["path"]) for bypass in plan["bypasses"]})


class Interface(unittest.TestCase):
    @unittest.skipUnless(shutil.which("openssl"), "openssl is not installed")
    def test_nothing_that_was_released_has_gone(self):
        gone = missing_from(offered_interface(), from_text(INTERFACE.read_text()))
        self.assertFalse(bool(gone), "these have gone, or changed:\n" + to_text(gone))

    def test_a_member_that_goes_or_changes_its_type_is_missed_and_a_new_one_is_not(self):
        def interface(body):
            return interface_of([Output("plan", "", body, "json")])

        promised = from_text(to_text(interface('{"lsps": [{"hops": 1, "share": 0.5}]}')))
        hops = {Fact("plan", ".lsps[]", "hops:integer")}
        for members, gone in (('"hops": 2, "share": 1, "new": 0', set()), ('"share": 0.5', hops),
                              ('"hops": "1", "share": 0.5', hops), ('"hops": 1.0, "share": 0.5', hops)):
            self.assertEqual(missing_from(interface('{"lsps": [{%s}]}' % members), promised), gone, members)


class StoredFiles(ServerTest):
    maxDiff = None

    def assert_holds(self, value, model):
        self.assertEqual(cut_to(value, model), model)

    def test_the_network_file_opens_whole(self):
        result = self.byway("convert", NETWORK)
        self.assertEqual(result.stderr, "")
        self.assert_holds(json.loads(result.stdout), released("network.json"))

    def test_the_overlay_opens_whole(self):
        server = self.serve("--network", NETWORK, "--overlay", RELEASED / "overlay.json")
        self.assert_holds(server.get("overlay?layer=file"), released("overlay.json"))
        self.assert_holds(server.get("links/B-C"), {"srlgs": [5], "from_interface": "et-1/0/0"})
        self.assertEqual(server.put("overlay", released("overlay.json"))["warnings"], [])

    def test_the_routes_of_a_previous_plan_stay(self):
        for method, name in PLANS.items():
            with self.subTest(method):
                plan = "plan", NETWORK, "--method", method, "--objective", "metric", "--json"
                kept = self.byway_json(*plan, "--previous", RELEASED / name, "--min-gain", 100)
                self.assertEqual(routes(kept), routes(released(name)))
                self.assertNotEqual(routes(self.byway_json(*plan)), routes(released(name)))

    def test_an_export_after_the_recorded_one_changes_no_router(self):
        listing = self.byway_json("export", NETWORK, "--objective", "metric", "--vendor", "iosxe", "--out", "next",
                                  "--previous", RELEASED / "byway-export.json", "--min-gain", 100, "--json")
        self.assertEqual({file["path"].partition(".")[2] for file in listing["files"]}, {"remove.conf"})
        self.assert_holds(json.loads((self.folder / listing["record"]).read_text())["tunnels"],
                          released("byway-export.json")["tunnels"])

    def test_files_with_delay_capacity_members_and_headroom_open_whole(self):
        network, stored = (RELEASED.with_name("headroom") / name for name in ("network.json", "plan.json"))
        self.assert_holds(self.byway_json("convert", network), json.loads(network.read_text()))
        kept = self.byway_json("plan", network, "--json", "--previous", stored)
        self.assertEqual(kept["summary"]["bypass_objective"], "headroom")
        self.assertEqual(routes(kept), routes(json.loads(stored.read_text())))
        self.assertNotEqual(routes(self.byway_json("plan", network, "--json", "--objective", "metric")), routes(kept))


if __name__ == "__main__":
    record() if sys.argv[1:] == ["--record"] else unittest.main()
