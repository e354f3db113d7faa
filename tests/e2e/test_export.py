"""`byway export`. The expected lines follow the vendors' documents; no router has seen them."""
import json
import re
import unittest

from harness import BywayTest

VENDORS = ("junos", "iosxr", "iosxe", "sros", "vrp")


def example():
    """A - B - C - D, with E joined to B, C and D. One LSP runs from A to D, and only B has a choice to make."""
    number = dict(zip("ABCDE", range(1, 6)))
    links = [{"name": f"{a}-{b}", "from": a, "to": b, "from_interface": f"Gi0/{number[b]}",
              "to_interface": f"Gi0/{number[a]}", "from_address": f"10.1.{number[a]}{number[b]}.{number[a]}",
              "to_address": f"10.1.{number[a]}{number[b]}.{number[b]}"}
             for a, b in ("AB", "BC", "CD", "BE", "CE", "DE")]
    return {"nodes": [{"name": name, "router_id": f"10.0.0.{n}"} for name, n in number.items()], "links": links,
            "lsps": [{"name": "L-A-D", "from": "A", "to": "D", "bandwidth": 100_000_500,
                      "path": {"nodes": list("ABCD")}}]}


BYPASS_ON_B = {
    "junos": """
set protocols rsvp interface Gi0/3 link-protection bypass BP-B-D-1 to 10.1.34.4
set protocols rsvp interface Gi0/3 link-protection bypass BP-B-D-1 no-cspf
set protocols rsvp interface Gi0/3 link-protection bypass BP-B-D-1 path 10.1.25.5 strict
set protocols rsvp interface Gi0/3 link-protection bypass BP-B-D-1 path 10.1.45.4 strict
set protocols rsvp interface Gi0/3 link-protection max-bypasses 0""",
    "iosxr": """
explicit-path name BP-B-D-1
 index 10 next-address strict ipv4 unicast 10.1.25.5
 index 20 next-address strict ipv4 unicast 10.1.45.4
interface tunnel-te10000
 ipv4 unnumbered Loopback0
 signalled-name BP-B-D-1
 backup-bw 100001
 destination 10.0.0.4
 path-option 10 explicit name BP-B-D-1
mpls traffic-eng
 interface Gi0/3
  backup-path tunnel-te 10000
commit""",
    "iosxe": """
ip explicit-path name BP-B-D-1 enable
 index 1 next-address 10.1.25.5
 index 2 next-address 10.1.45.4
 exit
interface Tunnel10000
 ip unnumbered Loopback0
 tunnel mode mpls traffic-eng
 tunnel destination 10.0.0.4
 tunnel mpls traffic-eng name BP-B-D-1
 tunnel mpls traffic-eng backup-bw 100001
 tunnel mpls traffic-eng path-option 10 explicit name BP-B-D-1
 exit
interface Gi0/3
 mpls traffic-eng backup-path Tunnel10000
 exit""",
    "sros": """
/configure router "Base" mpls path "BP-B-D-1" hop 1 ip-address 10.1.25.5
/configure router "Base" mpls path "BP-B-D-1" hop 1 type strict
/configure router "Base" mpls path "BP-B-D-1" hop 2 ip-address 10.1.45.4
/configure router "Base" mpls path "BP-B-D-1" hop 2 type strict
/configure router "Base" mpls path "BP-B-D-1" admin-state enable
/configure router "Base" mpls lsp "BP-B-D-1" type p2p-rsvp-bypass
/configure router "Base" mpls lsp "BP-B-D-1" to 10.0.0.4
/configure router "Base" mpls lsp "BP-B-D-1" path-computation-method local-cspf
/configure router "Base" mpls lsp "BP-B-D-1" primary "BP-B-D-1"
/configure router "Base" mpls lsp "BP-B-D-1" admin-state enable
commit""",
    "vrp": """
explicit-path BP-B-D-1
 next hop 10.1.25.5 include strict
 next hop 10.1.45.4 include strict
 quit
interface Tunnel10000
 ip address unnumbered interface LoopBack1
 tunnel-protocol mpls te
 destination 10.0.0.4
 mpls te tunnel-id 10000
 mpls te path explicit-path BP-B-D-1
 mpls te bypass-tunnel
 mpls te protected-interface Gi0/3
 quit
commit"""}

REMOVAL_ON_B = {
    "junos": ["delete protocols rsvp interface Gi0/3 link-protection bypass BP-B-D-1",
              "delete protocols rsvp interface Gi0/3 link-protection max-bypasses"],
    "iosxr": ["mpls traffic-eng", " interface Gi0/3", "  no backup-path tunnel-te 10000", "no interface tunnel-te10000",
              "no explicit-path name BP-B-D-1", "commit"],
    "iosxe": ["interface Gi0/3", " no mpls traffic-eng backup-path Tunnel10000", " exit", "no interface Tunnel10000",
              "no ip explicit-path name BP-B-D-1"],
    "sros": ['/configure router "Base" mpls delete lsp "BP-B-D-1"',
             '/configure router "Base" mpls delete path "BP-B-D-1"', "commit"],
    "vrp": ["undo interface Tunnel10000", "undo explicit-path BP-B-D-1", "commit"]}

LSP_ON_A = {
    "junos": ["L-A-D bandwidth 100000500", "L-A-D node-link-protection", "path L-A-D 10.1.23.3 strict"],
    "iosxr": ["signalled-bandwidth 100001", "fast-reroute protect node bandwidth"],
    "iosxe": ["traffic-eng bandwidth 100001", "fast-reroute bw-protect node-protect"],
    "sros": ['primary "L-A-D" bandwidth 101', "frr-method facility", "node-protect true"],
    "vrp": ["bandwidth ct0 100001", "mpls te fast-reroute bandwidth"]}


class Export(BywayTest):
    def export(self, document, *options, out="out"):
        """Each file's commands."""
        self.result = self.byway("export", self.write("n.json", document), "--out", out, "--effort", 0.1, *options)
        return {path.name: [line for line in path.read_text().splitlines() if line.strip()[0] not in "#!"]
                for path in (self.folder / out).glob("*.conf")}

    def refusal(self, document, *options):
        message = self.byway("export", self.write("n.json", document), "--out", "refused", *options, status=2).stderr
        self.assertFalse((self.folder / "refused").exists())
        return message

    def test_each_vendor(self):
        for vendor in VENDORS:
            with self.subTest(vendor):
                files = self.export(example(), "--vendor", vendor)
                self.assertEqual(set(files), {router + end for router in "ABC" for end in (".conf", ".remove.conf")})
                self.assertEqual(files["B.conf"], BYPASS_ON_B[vendor].splitlines()[1:])
                self.assertEqual(files["B.remove.conf"], REMOVAL_ON_B[vendor])
                for ending in LSP_ON_A[vendor]:
                    self.assertTrue(any(line.endswith(ending) for line in files["A.conf"]), ending)

    def test_a_node_names_its_own_vendor(self):
        document = example()
        document["nodes"][0]["vendor"] = "Nokia"
        document["nodes"][1]["vendor"] = "IOS-XR"
        files = self.export(document, "--vendor", "junos")
        self.assertIn(" backup-bw 101000", files["B.conf"])  # what SR OS signals, in whole Mbit/s
        self.assertTrue(files["C.conf"][0].startswith("set "))

    def test_bandwidth_options(self):
        files = self.export(example(), "--vendor", "iosxr", "--reserve-bandwidth")
        self.assertIn(" signalled-bandwidth 100001", files["B.conf"])
        text = "\n".join(self.export(example(), "--vendor", "junos", "--junos-subscription")["B.conf"])
        self.assertRegex(text, "bandwidth 153847\n.* subscription 65000\n")
        document = example()
        document["lsps"].append({**document["lsps"][0], "name": "idle", "bandwidth": 0})
        self.assertNotIn("backup-bw", "".join(self.export(document, "--vendor", "iosxe")["B.conf"]))

    def test_it_says_that_detours_are_not_enforced(self):
        self.assertIn(" mpls te detour", self.export(example(), "--vendor", "vrp", "--method", "detour")["A.conf"])
        self.assertIn("each PLR will compute its own", self.result.stderr)
        self.export(example(), "--vendor", "iosxr", "--method", "detour")
        self.assertIn("IOS XR has no detours", self.result.stderr)

    def test_it_warns_of_a_split_bypass(self):
        document = example()
        document["links"] += [{"from": "B", "to": "D", "admin_groups": 1, "from_interface": "a", "to_interface": "b"}]
        document["lsps"] = [{**document["lsps"][0], "name": mask, "protection": {mask: 1}}
                            for mask in ("include_all", "exclude_any")]
        self.export(document, "--vendor", "junos")
        self.assertIn("may choose differently", self.result.stderr)

    def test_it_refuses_and_names_what_is_missing(self):
        self.assertIn("no vendor", self.refusal(example()))
        document = example()
        del document["nodes"][3]["router_id"], document["links"][1]["from_interface"]
        message = self.refusal(document, "--vendor", "junos")
        self.assertRegex(message, "no interface name .*: link B-C at B")
        self.assertRegex(message, "router ID is made up .*: D")
        self.assertNotIn("interface", self.refusal(document, "--vendor", "sros"))
        self.assertIn("--first-tunnel", self.refusal(example(), "--vendor", "vrp", "--first-tunnel", 40000))

    def test_a_link_known_by_ipv6_addresses_is_named_by_router_id(self):
        document = example()
        document["links"][3].update(from_address="2001:db8::2", to_address="2001:db8::5")
        self.assertIn(" next hop 10.0.0.5 include strict", self.export(document, "--vendor", "vrp")["B.conf"])
        self.assertIn("IPv4 must run too on: B-E", self.result.stderr)
        document["links"].append({"from": "B", "to": "E", "metric": 9})
        self.assertRegex(self.refusal(document, "--vendor", "vrp"), "no IPv4 interface address .*: B-E")
        document = example()
        document["nodes"][3]["router_id"] = "2001:db8::4"
        self.assertIn('give an IPv4 "router_id" for: D', self.refusal(document, "--vendor", "vrp"))

    def test_a_large_record_is_read_in_pieces_however_it_was_saved(self):
        document = example()
        document["lsps"] = [{**document["lsps"][0], "name": f"lsp{n}", "bandwidth": 1000} for n in range(2500)]
        self.export(document, "--vendor", "junos")
        record = (self.folder / "out" / "byway-export.json").read_text()
        self.assertGreater(len(record), 2 << 20)
        for saved in record, record.replace("\n", "\r\n").encode("utf-16"):
            self.export(document, "--vendor", "junos", "--previous", self.write("old.json", saved), out="change")
            self.assertIn("Nothing changes", self.result.stdout)
        start, _, end = record.rpartition('"vendor":"junos"')
        message = self.refusal(document, "--vendor", "junos", "--previous",
                               self.write("old.json", start + '"vendor":"other"' + end))
        self.assertIn(f"old.json:{len(start.splitlines())}: tunnel", message)

    def test_names_stay_names(self):
        text = json.dumps(example())
        for name, hostile in [("A", "../../up"), ("B", '="; reboot #'), ("C", "../../UP"), ("L-A-D", '1"; delete *')]:
            text = text.replace(f'"{name}"', json.dumps(hostile))
        for vendor in VENDORS:
            files = self.export(json.loads(text), "--vendor", vendor, out="deep/er/out")
            self.assertEqual(len(files), 6)
            self.assertEqual(len(list(self.folder.rglob("*.conf"))), 6)
            for line in sum(files.values(), []):
                self.assertRegex(line, r'^ *([\w./-]+|"[\w-]+")( ([\w./-]+|"[\w-]+"))*$')
                self.assertNotIn(" reboot ", line)
        document = example()
        document["links"][1]["from_interface"] = "Gi0/3 disable"
        self.assertIn("interface name with more than", self.refusal(document, "--vendor", "junos"))
        self.assertIn("loopback", self.refusal(example(), "--vendor", "iosxr", "--loopback", "lo\nreload"))
        document["lsps"][0]["name"] = "x\nreload"
        self.assertIn("control character", self.refusal(document, "--vendor", "sros"))

    def test_a_change_makes_before_it_breaks(self):
        document = example()
        document["nodes"].append({"name": "F", "router_id": "10.0.0.6"})
        document["links"] += [{"from": a, "to": b, "metric": 50} for a, b in ("BF", "FD")]
        document["lsps"][0]["protection"] = {"hop_limit": 1}
        options = ["--vendor", "iosxr", "--objective", "metric"]
        self.export(document, *options, out="0")

        def change(step):
            files = self.export(document, *options, "--previous", f"{step - 1}/byway-export.json", out=str(step))
            return {name: "\n".join(lines) for name, lines in files.items() if "remove" not in name}
        self.assertEqual(change(1), {})
        self.assertIn("Nothing changes", self.result.stdout)

        gone = document["links"].pop(3)
        files = change(2)
        self.assertEqual(set(files), {"B.1-make.conf", "B.2-break.conf"})
        self.assertRegex(files["B.1-make.conf"], r"(?s)name BP-B-D-1_2\n.*10\.0\.0\.6\n.*tunnel-te10001")
        self.assertEqual(files["B.2-break.conf"].splitlines(), REMOVAL_ON_B["iosxr"])

        document["lsps"][0]["bandwidth"] = "50M"
        files = change(3)
        self.assertEqual(files["A.1-make.conf"], "interface tunnel-te10000\n signalled-bandwidth 50000\ncommit")
        self.assertEqual(files["B.2-break.conf"], "interface tunnel-te10001\n backup-bw 50000\ncommit")

        document["links"].append(gone)
        document["lsps"][0]["path"] = {"nodes": list("ABED")}
        files = change(4)
        self.assertIn("interface tunnel-te10001", files["A.1-make.conf"])
        self.assertIn("no interface tunnel-te10000", files["A.2-break.conf"])
        self.assertIn("steer the traffic", self.result.stderr)

    def test_a_plain_plan_serves_as_previous_though_a_link_is_gone(self):
        document = example()
        self.write("n.json", document)
        self.write("old.json", self.byway("plan", "n.json", "--method", "bypass", "--json").stdout)
        del document["links"][1], document["lsps"][0]["path"]
        files = self.export(document, "--vendor", "junos", "--previous", "old.json")
        self.assertEqual(files["B.2-break.conf"], REMOVAL_ON_B["junos"])
        self.assertIn("the routers are taken to have", self.result.stderr)

    def test_a_doctored_record_is_refused(self):
        self.export(example(), "--vendor", "junos")
        record = (self.folder / "out" / "byway-export.json").read_text()
        self.write("old.json", re.sub('"interface":"[^"]*"', '"interface":"x; reboot"', record))
        self.assertIn("not an interface's name", self.refusal(example(), "--vendor", "junos", "--previous", "old.json"))

    def test_the_folder_holds_one_export_and_the_users_files(self):
        self.export(example(), "--vendor", "junos")
        self.write("out/mine.conf", "keep")
        files = self.export(example(), "--vendor", "junos", "--bypasses-only")
        self.assertEqual((files["mine.conf"], "A.conf" in files), (["keep"], False))
        self.write("out/C.conf", "mine too")
        before = {path: path.read_bytes() for path in (self.folder / "out").iterdir()}
        for options, message in [([], "will not overwrite"), (["--previous", "out/byway-export.json"], "--out")]:
            result = self.byway("export", "n.json", "--vendor", "vrp", "--out", "out", *options, status=2)
            self.assertIn(message, result.stderr)
        self.assertEqual({path: path.read_bytes() for path in (self.folder / "out").iterdir()}, before)


if __name__ == "__main__":
    unittest.main()
