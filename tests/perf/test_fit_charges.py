"""The log of a counting build, and perf/fit_charges.py on logs whose true rates are known."""

import os
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from bench_case import SYSTEM_PYTHON, system_python_has

ROOT = Path(__file__).resolve().parents[2]
TABLE = (ROOT / "src/support/charges.h").read_text()


def line_of(name):
    return TABLE[:TABLE.index(f"Charge {name}{{")].count("\n") + 1


def values(table):
    return {name: float(ticks) for name, ticks in re.findall(r"Charge (\w+)\{(.*?)\}", table)}


class FitCharges(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.log = Path(folder.name) / "charges.log"
        self.table = Path(folder.name) / "charges.h"
        self.table.write_text(TABLE)

    def fit(self, *options, expect=0):
        command = [SYSTEM_PYTHON, "-B", ROOT / "perf/fit_charges.py", self.log, "--table", self.table]
        done = subprocess.run([*command, *options], capture_output=True, text=True)
        self.assertEqual(done.returncode, expect, done.stderr)
        return done

    def write_log(self, rates):
        """Each slice has some of each charge, and one in fifty was held up."""
        dice = random.Random(1)
        rows = []
        for index in range(500):
            units = {name: dice.randrange(1, int(1e6 / values(TABLE)[name])) for name in rates}
            time = max(sum(rates[name] * count for name, count in units.items()), 1e5)
            pairs = " ".join(f"{line_of(name)}:{count}" for name, count in units.items())
            rows.append(f"{int(time * (20 if index % 50 == 0 else dice.uniform(0.97, 1.03)))} {pairs}\n")
        self.log.write_text("".join(rows))

    def test_a_counting_build_logs_each_slice_but_the_first(self):
        subprocess.run([os.environ["CHARGED_LOOPS"]], env={"BDPO2_CHARGE_LOG": self.log}, check=True)
        rows = [row.split() for row in self.log.read_text().splitlines()]
        expected = {f"{line_of('kSlotCleared')}:30", f"{line_of('kApplyFact')}:100"}
        self.assertEqual([set(row[1:]) for row in rows], [expected] * 3)
        self.assertIn("3 slices are too few", self.fit(expect=2).stderr)

    @unittest.skipUnless(system_python_has("scipy"), "needs python3-scipy")
    def test_the_true_rates_are_found(self):
        old = values(TABLE)
        factors = {"kFfFact": 3, "kSlotCleared": 1.5, "kTourLink": 1.5}
        self.write_log({name: factor * old[name] for name, factor in factors.items()})
        printed = self.fit().stdout
        self.assertEqual(self.table.read_text(), TABLE)
        self.assertEqual(printed.count("unused"), len(old) - len(factors))

        self.fit("--write")
        new = values(self.table.read_text())
        for name, factor in factors.items():
            self.assertAlmostEqual(new[name] / old[name] / factor, 1, delta=0.05, msg=name)
            self.assertRegex(printed, rf"\| {name} +\| +{old[name]:g} \| +{new[name]:g} \|")
        # A charge that was never used follows the speed of the machine.
        self.assertAlmostEqual(new["kTrieSetUp"] / old["kTrieSetUp"], 2, delta=0.2)
        self.assertEqual(*(re.sub(r"\{[\d.]+\}", "", text) for text in (TABLE, self.table.read_text())))

    @unittest.skipUnless(system_python_has("scipy"), "needs python3-scipy")
    def test_no_loop_becomes_free(self):
        self.write_log({"kFfFact": 20, "kTourTrial": -1})
        self.fit("--write")
        self.assertEqual(values(self.table.read_text())["kTourTrial"], 1)

    def test_a_bad_log_is_refused_with_its_line(self):
        for row, cause in (("100 1:5", "line 1 of the table holds no charge"), ("100 5", "expected")):
            self.log.write_text(f"100 {line_of('kFfFact')}:5\n{row}\n")
            self.assertIn(f"charges.log:2: {cause}", self.fit("--write", expect=2).stderr)
        self.assertEqual(self.table.read_text(), TABLE)
