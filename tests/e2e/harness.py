"""What the end-to-end tests share: the program under test, scratch folders and the reference material."""
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BYWAY = os.environ.get("BYWAY", str(ROOT / "build" / "byway"))
SHARED = ROOT.parent / "shared"

needs_shared = unittest.skipUnless(SHARED.is_dir(), "../shared is not there")
needs_tshark = unittest.skipUnless(shutil.which("tshark"), "tshark is not installed")


class BywayTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="byway-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, content):
        """Saves bytes, text or a JSON value in the scratch folder."""
        if not isinstance(content, (bytes, str)):
            content = json.dumps(content)
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def byway(self, *arguments, status=0, **options):
        result = subprocess.run([BYWAY, *map(str, arguments)], capture_output=True, text=True, timeout=300,
                                cwd=self.folder, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def byway_json(self, *arguments, **options):
        return json.loads(self.byway(*arguments, **options).stdout)

    @needs_shared
    def make_case(self, source, **options):
        command = [sys.executable, SHARED / "tools" / "make-case", source, json.dumps(options)]
        return self.write("case.json", subprocess.check_output(command))

    @needs_shared
    def check_plan(self, network, plan, *arguments):
        """Has the independent checker pass a plan, and returns its totals. Without it, skips the (sub)test."""
        command = [sys.executable, SHARED / "tools" / "check-plan", network, self.write("plan.json", plan), *arguments]
        result = subprocess.run(command, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return json.loads(result.stdout)
