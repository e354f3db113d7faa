"""byway convert, and the options that choose the input."""
import json
import unittest

from harness import SHARED, BywayTest, needs_shared

TRIANGLE = {"nodes": [{"name": "Köln"}, {"name": "Bonn"}, {"name": "Trier"}],
            "links": [{"from": "Köln", "to": "Bonn", "bandwidth": "10G"}, {"from": "Bonn", "to": "Trier"},
                      {"from": "Trier", "to": "Köln"}],
            "lsps": [{"from": "Köln", "to": "Trier"}]}


class Convert(BywayTest):
    def test_output_is_complete_and_converts_to_itself(self):
        output = self.byway("convert", self.write("net.json", TRIANGLE)).stdout
        self.assertEqual(json.loads(output)["links"][0],
                         {"name": "Köln-Bonn", "from": "Köln", "to": "Bonn", "metric": 1, "bandwidth": 10**10})
        self.assertEqual(self.byway("convert", "-", input=output).stdout, output)

    def test_saved_forms_read_like_the_clean_file(self):
        text = json.dumps(TRIANGLE, ensure_ascii=False, indent=1)
        clean = self.byway("convert", self.write("clean", text)).stdout
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "latin-1"):
            with self.subTest(encoding):
                saved = self.write("saved", text.replace("\n", "\r\n").encode(encoding))
                self.assertEqual(self.byway("convert", saved).stdout, clean)

    def test_lsps_and_mesh_replace_the_files_own(self):
        network = self.write("net.json", TRIANGLE)
        listed = self.byway_json("convert", network, "--lsps", self.write("l", [{"from": "Bonn", "to": "Köln"}]))
        self.assertEqual([lsp["name"] for lsp in listed["lsps"]], ["Bonn-to-Köln"])
        mesh = self.byway_json("convert", network, "--mesh", "2G")
        self.assertEqual([lsp["bandwidth"] for lsp in mesh["lsps"]], [2 * 10**9] * 6)

    def test_tables_give_links_lsps_and_an_overlay(self):
        network = self.byway_json("convert", self.write("a.csv", "From;To;Capacity\nA;B;2,5 Gbps\n"),
                                  "--lsps", self.write("b.csv", "to,from,bandwidth\nA,B,10M\n"),
                                  "--overlay", self.write("c.csv", "link,SRLG\nA-B,7\n"))
        self.assertEqual((network["links"][0]["bandwidth"], network["links"][0]["srlgs"]), (25 * 10**8, [7]))
        self.assertEqual(network["lsps"], [{"name": "B-to-A", "from": "B", "to": "A", "bandwidth": 10**7}])

    def test_a_file_wins_over_the_example_of_its_name(self):
        self.assertEqual(len(self.byway_json("convert", "backbone")["nodes"]), 40)
        self.write("backbone", TRIANGLE)
        self.assertEqual(len(self.byway_json("convert", "backbone")["nodes"]), 3)

    def test_bad_input_exits_2_and_prints_no_network(self):
        self.write("net.json", TRIANGLE | {"lsps": [{"name": "x", "from": "Bonn", "to": "Treir"}]})
        result = self.byway("convert", "net.json", status=2)
        self.assertIn('net.json:1: LSP "x": unknown node "Treir" in "to"; did you mean "Trier"?', result.stderr)
        self.assertEqual(result.stdout, "")
        self.assertIn('did you mean "net.json"', self.byway("convert", "net.jsno", status=2).stderr)

    def test_input_beyond_a_limit_is_refused_with_the_limit(self):
        with open(self.folder / "huge", "wb") as sparse:
            sparse.truncate(513 * 2**20)
        self.assertIn("huge: the file is larger than 512 MiB", self.byway("convert", "huge", status=2).stderr)
        for content, message in [
                ("node,vendor\n" + "".join(f"r{i}\n" for i in range(100_001)), "f:100002: more than 100000 nodes"),
                ({"nodes": [{"name": "x" * 256}]}, "longer than 255 bytes"),
                ("from,to,srlg\nA,B," + " ".join(map(str, range(1025))), "f:2: a link is in more than 1024 SRLGs"),
                ("from,to\nA,B" + "," * 10_000, "f:2: a row has more than 10000 cells"),
                ("<" * 10_000_001, "more than 10000000 XML tags")]:
            with self.subTest(message):
                self.assertIn(message, self.byway("convert", self.write("f", content), status=2).stderr)
        routers = self.write("f", {"nodes": [{"name": f"r{i}"} for i in range(1001)]})
        self.assertIn("the limit is 1000000", self.byway("convert", routers, "--mesh", status=2).stderr)

    @needs_shared
    def test_every_planning_data_set_loads(self):
        patterns = ("zoo/gml/*.gml", "sndlib/*/*.txt", "sndlib/*/*.xml", "repetita/**/*.graph", "nodelink/**/*.json")
        for path in (path for pattern in patterns for path in (SHARED / "data").glob(pattern)):
            with self.subTest(path.name):
                self.assertTrue(self.byway_json("convert", path)["links"])


if __name__ == "__main__":
    unittest.main()
