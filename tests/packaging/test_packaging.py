"""Installs, packages and links the build in BDPO2_BUILD as its users would."""

import csv
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["BDPO2_BUILD"])
COURIER = [ROOT / "examples/courier" / name for name in ("domain.pddl", "problem.pddl", "first.plan")]


def cost_of(plan):
    return int(re.search(r"; cost = (\d+)", plan)[1])


class Packaging(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *words):
        # Under a git hook, GIT_DIR and its like would point at the project's own repository.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
        run = subprocess.run(words, cwd=self.folder, env=environment, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def check_improves(self, *command):
        self.assertLess(cost_of(self.call(*command, *COURIER)), cost_of(COURIER[2].read_text()))

    def check_bench(self, folder):
        """Through a link, and with no --binary, it must find its own files and the bdpo2-par beside it."""
        (self.folder / "link").symlink_to(folder / "bdpo2-bench")
        self.call("./link", "generate", "tasks", "--sizes", "4")
        self.call("./link", "run", "tasks", "out", "--only", "survey", "-j", "1", "--no-plots",
                  "--config", "short=--work-limit 3000")
        with open(self.folder / "out/results.csv", newline="") as table:
            [row] = csv.DictReader(table)
        self.assertLess(int(row["cost"]), int(row["input_cost"]))
        self.assertIn(str(folder.resolve() / "bdpo2-par"), (self.folder / "out/sweep.json").read_text())

    def configure_example(self, definition):
        self.call("cmake", "-S", ROOT / "examples/library", "-B", "example", "-G", "Ninja", definition)

    def test_installation_can_be_moved_run_and_found(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved")
        self.check_improves(prefix / "bin/bdpo2-par", "--work-limit", "3000")
        self.check_bench(prefix / "bin")
        self.configure_example(f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", "example")
        self.check_improves("example/improve_plan")

    def test_fetch_content(self):
        # A repository of the files as they are now, committed or not.
        for name in ("cmake", "include", "src"):
            shutil.copytree(ROOT / name, self.folder / "repository" / name)
        shutil.copy(ROOT / "CMakeLists.txt", self.folder / "repository")
        git = ["git", "-C", "repository", "-c", "user.name=test", "-c", "user.email=",
               "-c", "commit.gpgsign=false"]
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--message=Snapshot")
        self.configure_example(f"-DBDPO2_GIT_URL={(self.folder / 'repository').as_uri()}")
        # The whole library would take minutes, and its own build links the same example.
        self.call("ninja", "-C", "example", "bdpo2_support", f"{ROOT}/examples/library/improve_plan.cpp^")
        self.assertIn("libbdpo2.a", self.call("ninja", "-C", "example", "-t", "commands", "improve_plan"))

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"), "needs dpkg-dev and file")
    def test_debian_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        [package] = self.folder.glob("bdpo2-par_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        for library in ("libtbb", "libjemalloc", "libfmt", "libicu", "python3"):
            self.assertIn(library, depends)
        self.call("dpkg-deb", "--extract", package, "root")
        for name in ("man/man1/bdpo2-par.1", "bash-completion/completions/bdpo2-par"):
            self.assertTrue((self.folder / "root/usr/share" / name).is_file(), name)
        self.check_improves("root/usr/bin/bdpo2-par", "--work-limit", "3000")
        self.check_bench(self.folder / "root/usr/bin")
