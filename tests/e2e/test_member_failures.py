"""A bundle that loses a member starts no repair and has less capacity, wherever a failure can be named."""
import unittest

from openapi_check import OpenApi
from server_harness import ServerTest, wait_until
from sketches import network


def bundled(bandwidth):
    """One LSP over A-B, a bundle of four links of 1 Gbit/s."""
    file = network("A-B A-C C-B", ["A B"], bandwidth="10G")
    file["links"][0].update(bandwidth="4G", members=4)
    file["lsps"][0].update(bandwidth=bandwidth, protection={"method": "bypass"})
    return file


class MemberFailures(ServerTest):
    def assert_thinned(self, impact):
        self.assertEqual((impact["repaired"], impact["lost"]), (0, 0))
        load = next(load for load in impact["loads"] if load["load"])
        self.assertEqual((load["link"], load["bandwidth"], load["load"]), ("A-B", 3 * 10**9, 35 * 10**8))

    def test_the_command_line(self):
        file = self.write("n.json", bundled("3.5G"))
        self.assert_thinned(self.byway_json("failures", file, "--fail", "member:A-B", "--json"))
        self.assertIn("several members", self.byway("failures", file, "--fail", "member:A-C", status=2).stderr)
        self.assertIn("a member of A-B (link A-B by 500 Mbit/s)",
                      self.byway("failures", file, "--require", "bandwidth", status=1).stderr)
        self.byway("failures", self.write("n.json", bundled("3G")), "--require", "bandwidth", "--require", "link")

    def test_the_lab_repairs_nothing(self):
        file = self.write("n.json", bundled("1G"))
        member, link = (self.byway_json("lab", file, "--fail", kind + ":A-B", "--json")["lab"]
                        for kind in ("member", "link"))
        self.assertEqual(member["failure"]["lsps"], [])
        self.assertEqual([lsp["route"]["nodes"] for lsp in link["failure"]["lsps"]], [["A", "C", "B"]])

    def test_the_routes(self):
        file = bundled("3.5G")
        del file["lsps"][0]["path"]
        server = self.serve("--network", self.write("n.json", file))
        server.watch = OpenApi(server.get("/openapi.json")).check
        self.assert_thinned(server.post("what-if", {"fail": ["member:A-B"]}))
        listed = server.get("failures?kind=member")["failures"]
        self.assertEqual([(failure["name"], failure["overload"]) for failure in listed], [("A-B", 5 * 10**8)])
        rerouted = server.post("compute?strategy=joint", {"fail": ["member:A-B"]})
        self.assertEqual(rerouted["lsps"][0]["path"]["nodes"], ["A", "C", "B"])

    def test_the_demo_tells_the_server_and_mends_it(self):
        def state():
            link = server.get("network")["links"][0]
            return link.get("up", True), link["members"], link["bandwidth"]

        server = self.serve(self.write("n.json", bundled("1G")), command="demo")
        server.post("demo/failures", {"kind": "member", "name": "A-B"}, status=201)
        wait_until(lambda: state() == (True, 3, 3 * 10**9), 20)
        server.delete("demo/failures/member/A-B")
        wait_until(lambda: state() == (True, 4, 4 * 10**9), 20)


if __name__ == "__main__":
    unittest.main()
