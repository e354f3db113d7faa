"""What `cmake --install` and the Debian package give."""
import http.client
import json
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import BYWAY, ROOT, BywayTest

BUILD = Path(BYWAY).parent
IN_NAMESPACE = "unshare", "--map-root-user", "--mount"

needs_namespace = unittest.skipUnless(subprocess.run([*IN_NAMESPACE, "true"], capture_output=True).returncode == 0,
                                      "this user may not make a mount namespace")


def output_of(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


class InstallTest(BywayTest):
    def without_checkout(self):
        """A prefix for commands that hides the checkout from them, where this user may make a mount namespace."""
        prefix = [*IN_NAMESPACE, "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', ROOT]
        if subprocess.run([*prefix, "test", "!", "-e", ROOT / "run"], capture_output=True).returncode == 0:
            return prefix
        with self.subTest("hiding the checkout"):
            self.skipTest("this user may not make a mount namespace")
        return []

    def assert_works(self, program, settings):
        command = [*self.without_checkout(), program]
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

    def install_with_dpkg(self, package, root):
        """Gives a function that runs dpkg on a system of its own below `root`, where it is root too."""
        for folder in ("var/lib/dpkg", "etc"):
            (root / folder).mkdir(parents=True)
        (root / "var/lib/dpkg/status").touch()

        def dpkg(*arguments):
            output_of(*IN_NAMESPACE, "dpkg", "--root", root, "--log", self.folder / "dpkg.log",
                      "--force-script-chrootless", "--force-depends", *arguments)
        dpkg("--install", package)
        return dpkg

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"), "dpkg-dev or file is not installed")
    @needs_namespace
    def test_the_package_is_installed_upgraded_and_purged(self):
        output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("byway_*.deb")
        self.assertIn("libsqlite3-0", output_of("dpkg-deb", "--field", package, "Depends"))
        root = self.folder / "root"
        dpkg = self.install_with_dpkg(package, root)
        program, settings = root / "usr/bin/byway", root / "etc/byway/byway.toml"
        self.assert_works(program, settings)
        self.assertIn("ExecStart=/usr/bin/byway serve --config /etc/byway/byway.toml\n",
                      (root / "usr/lib/systemd/system/byway.service").read_text())
        self.assertEqual((root / "usr/share/man/man1/byway.1").read_text(), output_of(program, "manual", "man"))
        self.assertEqual((root / "usr/share/bash-completion/completions/byway").read_text(),
                         output_of(program, "manual", "bash"))
        if shutil.which("systemd-sysusers"):
            self.assertRegex((root / "etc/passwd").read_text(), "(?m)^byway:.*:/var/lib/byway:")

        database = root / "var/lib/byway/byway.db"
        database.parent.mkdir()
        database.touch()
        settings.write_text("# edited")
        dpkg("--install", package)
        dpkg("--remove", "byway")
        self.assertEqual((program.exists(), settings.read_text()), (False, "# edited"))
        dpkg("--purge", "byway")
        self.assertEqual((settings.exists(), database.exists()), (False, True))

    @needs_namespace
    def test_the_packages_scripts_tell_systemd_and_outlast_its_failures(self):
        """Under a /run of their own, with stand-ins that write down what they are asked."""
        self.write("systemctl", '#!/bin/sh\necho "$*"\nexit 1\n').chmod(0o755)
        self.write("systemd-sysusers", "#!/bin/sh\n").chmod(0o755)
        as_under_systemd = 'mount -t tmpfs none /run && mkdir -p /run/systemd/system && PATH="$0:$PATH" exec sh "$@"'
        for script, action, asked in [("postinst", "configure", ["daemon-reload", "try-restart byway.service"]),
                                      ("prerm", "upgrade", []),
                                      ("prerm", "remove", ["disable --now byway.service"]),
                                      ("postrm", "remove", ["daemon-reload"])]:
            output = output_of(*IN_NAMESPACE, "sh", "-c", as_under_systemd, self.folder,
                               ROOT / "deploy" / "debian" / script, action)
            self.assertEqual(output.splitlines(), asked)


if __name__ == "__main__":
    unittest.main()
