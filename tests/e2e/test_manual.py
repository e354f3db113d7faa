"""The man page, the shell completion and the docs, against what the program really takes."""
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import BYWAY, ROOT, BywayTest


class Manual(BywayTest):
    def options_by_command(self):
        listing = self.byway("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        commands = re.findall(r"^  (\w+)", listing, re.MULTILINE)
        self.assertIn("plan", commands)
        return {name: re.findall(r"^  (--[\w-]+)", self.byway(name, "--help").stdout, re.MULTILINE)
                for name in commands}

    def complete(self, *words):
        script = 'source <("$0" manual bash); COMP_WORDS=(byway "$@"); COMP_CWORD=$#; ' \
                 '_byway byway "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; printf "%s\\n" "${COMPREPLY[@]}"'
        output = subprocess.check_output(["bash", "-euc", script, BYWAY, *words], text=True, cwd=self.folder)
        return sorted(filter(None, output.splitlines()))

    def test_the_man_page_the_completion_and_the_docs_have_every_option(self):
        page = self.byway("manual", "man").stdout.replace("\\-", "-")
        docs = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
        for command, options in self.options_by_command().items():
            section = page.split(f".SS byway {command}\n")[1].split("\n.S")[0]
            in_page = re.findall(r"^\.TP\n\\fB(--[\w-]+)", section, re.MULTILINE)
            self.assertEqual(sorted(in_page), sorted(options), command)
            self.assertEqual(self.complete(command, "--"), sorted(options + ["--help"]), command)
            self.assertIn(f"`byway {command}`", (ROOT / "docs" / "commands.md").read_text())
            self.assertEqual([option for option in options if option not in docs], [], command)

    @unittest.skipUnless(shutil.which("groff"), "groff is not installed")
    def test_groff_takes_the_man_page(self):
        result = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou"], text=True, capture_output=True,
                                input=self.byway("manual", "man").stdout)
        self.assertEqual(result.stderr, "")
        self.assertIn("--strategy joint|local|brro", result.stdout)

    def test_completion(self):
        self.write("base net.json", "")
        self.assertEqual(self.complete("pl"), ["plan"])
        self.assertEqual(self.complete("plan", "--me"), ["--mesh", "--method"])
        self.assertEqual(self.complete("export", "--vendor", "ios"), ["iosxe", "iosxr"])
        self.assertEqual(self.complete("plan", "--json", "ba"), ["backbone", "base net.json"])
        self.assertEqual(self.complete("export", "--vendor", "=", "j"), ["junos"])
        self.assertEqual(self.complete("decode", "--network", "back"), ["backbone"])
        self.assertEqual(self.complete("plan", "--threads", ""), [])

    def test_they_are_installed(self):
        subprocess.run(["cmake", "--install", Path(BYWAY).parent / "cli", "--prefix", self.folder], check=True,
                       capture_output=True)
        for path, form in [("man/man1/byway.1", "man"), ("bash-completion/completions/byway", "bash")]:
            self.assertEqual((self.folder / "share" / path).read_text(), self.byway("manual", form).stdout)

    def test_the_commands_in_the_docs_run_and_print_what_is_shown(self):
        shutil.copytree(ROOT / "docs" / "tutorial", self.folder, dirs_exist_ok=True)
        environment = os.environ | {"PATH": f"{Path(BYWAY).parent}:{os.environ['PATH']}"}
        for page in ("tutorial", "commands", "failures", "export"):
            blocks = re.findall(r"```(sh|text)\n(.*?)```", (ROOT / "docs" / f"{page}.md").read_text(), re.DOTALL)
            self.assertTrue(blocks, page)
            for kind, text in blocks:
                if kind == "sh":
                    result = subprocess.run(["bash", "-ec", text], cwd=self.folder, env=environment, text=True,
                                            capture_output=True)
                    self.assertEqual(result.returncode, 0, text + result.stderr)
                else:
                    self.assertIn(text, result.stdout)


if __name__ == "__main__":
    unittest.main()
