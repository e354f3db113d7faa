"""What `cmake --install` and the Debian package give."""
import http.client
import json
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import BYWAY, ROOT, BywayTest

BUILD = Path(BYWAY).parent


def output_of(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def without_checkout():
    """A prefix for commands that hides the checkout from them, where this user may make a mount namespace."""
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', ROOT]
    if subprocess.run([*prefix, "test", "!", "-e", ROOT / "run"], capture_output=True).returncode == 0:
        return prefix
    print("skipped hiding the checkout: no mount namespace")
    return []


class InstallTest(BywayTest):
    def assert_works(self, program, settings):
        command = [*without_checkout(), program]
        self.assertGreater(json.loads(output_of(*command, "plan", "--json", cwd=self.folder))["summary"]["lsps"], 0)
        arguments = "serve", "--config", settings, "--db", "state.db", "--http", "127.0.0.1:0"
        with subprocess.Popen([*command, *arguments], cwd=self.folder, text=True, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as server:
            try:
                client = http.client.HTTPConnection(server.stdout.readline().strip().removeprefix("http://"))
                client.request("GET", "/openapi.json")
                self.assertIn("/api/v1/plan", json.load(client.getresponse())["paths"])
                client.close()
            finally:
                server.terminate()
        self.assertEqual(server.returncode, 0)

    def test_cmake_install(self):
        prefix = self.folder / "prefix"
        output_of("cmake", "--install", BUILD, "--prefix", prefix)
        settings, unit = prefix / "etc/byway/byway.toml", prefix / "lib/systemd/system/byway.service"
        self.assert_works(prefix / "bin/byway", settings)
        self.assertIn(f"ExecStart={prefix}/bin/byway serve --config {settings}\n", unit.read_text())
        if shutil.which("systemd-analyze"):
            output_of("systemd-analyze", "verify", unit)

        settings.write_text("# edited")
        output_of("cmake", "--install", BUILD, "--prefix", prefix)
        self.assertEqual(settings.read_text(), "# edited")

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"), "dpkg-dev or file is not installed")
    def test_debian_package(self):
        output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("byway_*.deb")
        self.assertIn("libsqlite3-0", output_of("dpkg-deb", "--field", package, "Depends"))
        root = self.folder / "root"
        output_of("dpkg-deb", "--extract", package, root)
        self.assert_works(root / "usr/bin/byway", root / "etc/byway/byway.toml")
        self.assertIn("ExecStart=/usr/bin/byway serve --config /etc/byway/byway.toml\n",
                      (root / "usr/lib/systemd/system/byway.service").read_text())


if __name__ == "__main__":
    unittest.main()
