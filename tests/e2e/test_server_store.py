"""The store, as an operator meets it: restarts, kills, full disks, backups and databases that must be refused."""
import contextlib
import http.client
import itertools
import json
import os
import random
import resource
import shutil
import sqlite3
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from harness import ROOT
from server_harness import ServerTest, segment

FIXTURES = ROOT / "tests" / "server" / "fixtures"
KILLS = int(os.environ.get("BYWAY_KILLS", 25))


class StoreTest(ServerTest):
    def stored(self):
        server = self.serve("--db", "state.db", "--network", "backbone")
        self.assertEqual(server.stop(), 0)
        return self.folder / "state.db"

    def assert_refused(self, database, cause):
        def files():
            return {path.name: path.read_bytes() for path in self.folder.glob(database.name + "*")
                    if not path.name.endswith("-shm")}
        before = files()
        self.assertIn(cause, self.byway("serve", "--db", database, "--http", "127.0.0.1:0", status=2).stderr)
        self.assertEqual(files(), before)

    def test_a_restart_gives_the_same_plan_without_recomputing(self):
        for method in ("detour", "bypass"):
            arguments = "--db", method + ".db", "--network", "backbone", "--method", method, "--effort", 0.02
            server = self.serve(*arguments)
            link = server.get("links")["links"][5]["name"]
            server.patch("links/" + segment(link), {"up": False})
            before = [server.request("GET", path).body for path in ("plan", "network", "history")]
            server.kill()
            server = self.serve(*arguments)
            self.assertEqual([server.request("GET", path).body for path in ("plan", "network", "history")], before)
            self.assertEqual(server.metrics()["byway_replan_seconds_count"], 0)
            self.assertIn("backbone was not read", server.log())

    def test_other_planning_settings_give_a_new_version(self):
        server = self.serve("--db", self.stored(), "--strategy", "local")
        self.assertEqual(server.get("plan")["lsps"], self.byway_json("plan", "--strategy", "local", "--json")["lsps"])
        entry = server.get("history?kind=plan")["entries"][0]
        self.assertEqual((entry["version"], entry["details"]["causes"]), (2, ["The planning settings changed"]))

    def test_kills_lose_no_acknowledged_change(self):
        """Each writer owns some LSPs and a link. Only a change whose answer never came may be there or not."""
        chance = random.Random(4)
        network = self.serve("--network", "backbone").get("network")
        arguments = "--db", "state.db", "--network", self.write("n.json", {**network, "lsps": []})
        nodes = [node["name"] for node in network["nodes"]]
        allowed = {("link", link["name"]): {link["metric"]} for link in network["links"][:4]}
        counter, acknowledged = itertools.count(1), itertools.count()

        def write(server, number, dice):
            with contextlib.closing(server.connect()) as connection:
                while True:
                    value, key = next(counter), ("lsp", f"w{number}-{dice.randrange(20)}")
                    if dice.random() < 0.2:
                        key = "link", network["links"][number]["name"]
                        call = "PATCH", "links/" + segment(key[1]), {"metric": value}
                    elif allowed.setdefault(key, {None}) != {None} and dice.random() < 0.3:
                        value, call = None, ("DELETE", "lsps/" + key[1])
                    else:
                        ends = dice.sample(nodes, 2)
                        call = "PUT", "lsps/" + key[1], {"from": ends[0], "to": ends[1], "bandwidth": value}
                    allowed[key].add(value)
                    try:
                        server.call(*call, connection=connection)
                    except (OSError, http.client.HTTPException):
                        return
                    allowed[key] = {value}
                    next(acknowledged)

        for _ in range(KILLS + 1):
            server = self.serve(*arguments)
            found = {("lsp", lsp["name"]): lsp["bandwidth"] for lsp in server.get("plan")["lsps"]}
            found.update({("link", link["name"]): link["metric"] for link in server.get("network")["links"][:4]})
            self.assertLessEqual(set(found), set(allowed))
            for key, values in allowed.items():
                self.assertIn(found.get(key), values, key)
                allowed[key] = {found.get(key)}
            with ThreadPoolExecutor(4) as pool:
                writers = [pool.submit(write, server, number, random.Random(chance.random())) for number in range(4)]
                time.sleep(chance.uniform(0, 0.2))
                server.kill()
            for writer in writers:
                writer.result()
        count = next(acknowledged)
        print(f"{KILLS} kills, {count} acknowledged changes")
        self.assertGreater(count, 0)

    def test_a_full_disk_gives_an_error_and_loses_nothing(self):
        server = self.serve("--db", "state.db", "--network", "draft02-figure")
        model = server.get("network")["lsps"][0]
        room = max(path.stat().st_size for path in self.folder.glob("state.db*")) + 200_000
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
        statuses = {f"n{i}": server.request("POST", "lsps", {**model, "name": f"n{i}"}).status for i in range(40)}
        self.assertEqual(set(statuses.values()), {201, 507})
        expected = [model["name"]] + [name for name, status in statuses.items() if status == 201]
        self.assertEqual([lsp["name"] for lsp in server.get("plan")["lsps"]], expected)

        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        server.post("lsps", {**model, "name": "after"})
        server.kill()
        restored = self.serve("--db", "state.db").get("plan")["lsps"]
        self.assertEqual([lsp["name"] for lsp in restored], expected + ["after"])

    def test_a_backup_is_a_database_to_start_from(self):
        for number, arguments in enumerate([("--db", "state.db"), ()]):
            server = self.serve("--network", "backbone", *arguments)
            copy = self.write(f"copy{number}.db", server.get("backup"))
            self.assertEqual(self.serve("--db", copy).get("plan"), server.get("plan"))
        self.assertEqual(list(self.folder.glob("*backup*")), [])

    def test_a_database_in_use_is_refused(self):
        server = self.serve("--db", "state.db", "--network", "draft02-figure")
        self.assert_refused(self.folder / "state.db", "in use by another server")
        server.post("reoptimise")

    def test_a_newer_database_is_refused_with_its_log_untouched(self):
        database = self.stored()
        with contextlib.closing(sqlite3.connect(database)) as newer:
            newer.execute("PRAGMA user_version = 999")
            for suffix in ("", "-wal"):
                shutil.copy(f"{database}{suffix}", self.folder / f"crashed.db{suffix}")
        self.assert_refused(database, "a newer Byway")
        self.assert_refused(self.folder / "crashed.db", "a newer Byway")

    def test_damaged_and_foreign_files_are_refused(self):
        whole = self.stored().read_bytes()
        self.assert_refused(self.write("cut.db", whole[:len(whole) // 2]), "damaged")
        self.assert_refused(self.write("holed.db", whole[:40960] + bytes(4096) + whole[45056:]), "damaged")
        self.assert_refused(self.write("flipped.db", whole.replace(b'"revision":1', b'"revision":3')), "checksum")
        self.assert_refused(self.write("text.db", "not a database\n" * 99), "not a Byway database")
        for name, content, statement, cause in [("short.db", whole, "DELETE FROM lsps WHERE id = 3", "damaged"),
                                                ("other.db", b"", "CREATE TABLE t (x)", "another program's")]:
            with contextlib.closing(sqlite3.connect(self.write(name, content), isolation_level=None)) as database:
                database.execute(statement)
            self.assert_refused(self.folder / name, cause)

    def test_the_databases_of_earlier_releases_open(self):
        """Beside each is what that release answered; later ones may answer more."""
        def holds(found, expected):
            if isinstance(expected, dict):
                return all(key in found and holds(found[key], value) for key, value in expected.items())
            if isinstance(expected, list):
                return len(found) == len(expected) and all(map(holds, found, expected))
            return found == expected

        databases = sorted(FIXTURES.glob("[0-9]*.db"))
        self.assertTrue(databases)
        for database in databases:
            server = self.serve("--db", shutil.copy(database, self.folder), settings="[planning]\nreoptimise = false")
            for path, expected in json.loads(database.with_suffix(".json").read_text()).items():
                self.assertTrue(holds(server.get(path), expected), f"{database.name}: {path}")
            server.delete("lsps/" + segment(server.get("lsps")["lsps"][0]["name"]))


if __name__ == "__main__":
    unittest.main()
