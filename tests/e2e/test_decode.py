"""`byway decode`."""
import json
import unittest

from harness import SHARED, BywayTest, needs_shared

BERO = "0014f801011004000aff000101080aff00062000"
HELLO = "1014d8c801000014000c16010000000100000001"


class Decode(BywayTest):
    def test_a_plans_bero_is_shown_with_the_names_of_its_routers(self):
        for dialect in "02", "00":
            bero = self.byway_json("plan", "draft02-figure", "--dialect", dialect, "--json")["lsps"][0]["bero"]
            text = self.byway("decode", bero, "--dialect", dialect, "--network", "draft02-figure").stdout
            self.assertRegex(text, r"route of \S+ \(C\): \S+ \(G\), \S+ \(H\), \S+ \(D\)")
        self.assertIn("draft -00?", self.byway("decode", bero, status=2).stderr)

    def test_hex_reads_alike_however_it_is_written(self):
        for clean in BERO, HELLO:
            expected = self.byway("decode", clean).stdout
            pairs = [clean[i:i + 2] for i in range(0, len(clean), 2)]
            self.assertEqual(self.byway("decode", *pairs).stdout, expected)
            self.assertEqual(self.byway("decode", "-", input=clean + "\n").stdout, expected)
            for content in (bytes.fromhex(clean), ":".join(pairs).upper(), "0x" + ", 0x".join(pairs),
                            f'# from router A\r\n"{clean}"\r\n'.encode("utf-16"), clean.encode("utf-8-sig"),
                            clean.encode("utf-16-be")):
                self.assertEqual(self.byway("decode", self.write("message", content)).stdout, expected)

    def test_a_wrong_checksum_is_shown(self):
        self.assertIn("checksum WRONG", self.byway("decode", HELLO[:-1] + "2").stdout)

    def test_a_name_cannot_drive_the_terminal(self):
        text = self.byway("decode", "0010cf07070700071b5b324a0a418000").stdout
        self.assertNotIn("\x1b", text)
        self.assertEqual(len(text.splitlines()), 3)

    def test_bad_input_is_named(self):
        for argument, message in (("lab.pcpa", "no such file, and it is not hex"), ("001", "odd"),
                                  (BERO[:-8], "at byte 4: claims 16 bytes, but 12 are left"),
                                  (self.write("empty", ""), "nothing to decode"),
                                  (self.write("notes.txt", "hello"), "neither a capture nor hex")):
            self.assertIn(message, self.byway("decode", argument, status=2).stderr)

    def test_one_bad_frame_does_not_hide_the_others(self):
        messages = self.byway_json("lab", "draft02-figure", "--pcap", "lab.pcap", "--json")["lab"]["messages"]["total"]
        capture = bytearray((self.folder / "lab.pcap").read_bytes())
        first_object = 24 + 16 + 14 + 24 + 8
        capture[first_object + 1] = 3
        result = self.byway("decode", self.write("bad.pcap", bytes(capture)), "--json")
        frames = [json.loads(line) for line in result.stdout.splitlines()]
        self.assertEqual((len(frames), frames[0]["parts"][0]["name"]), (messages, "malformed"))
        self.assertIn("frame 1: RSVP object at byte 12", result.stderr)

    @needs_shared
    def test_a_real_routers_path_is_shown(self):
        capture = SHARED / "data/captures/networklessons/mpls-te-frr-rsvp-node-protection-desired.pcap"
        text = self.byway("decode", capture).stdout
        for expected in ('SESSION_ATTRIBUTE: "PE1_t1"', "node protection", "strict hop: 192.168.23.3", "750 kbit/s",
                         "SENDER_TEMPLATE: 2.2.2.2, LSP ID 98"):
            self.assertIn(expected, text)


if __name__ == "__main__":
    unittest.main()
