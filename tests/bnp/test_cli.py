import json
import os
import re
import signal
import subprocess
import sys

import pytest

from bnp.cli import main, progress
from bnp.instances import read, sample
from bnp.instances.samples import SAMPLES
from bnp.result import Progress, Result

TOUR = """NAME : three
TYPE : SPPCC
DIMENSION : 3
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
0 3 4
3 0 5
4 5 0
NODE_WEIGHT_SECTION
1 -10 -10
CAPACITY : 2
DEMAND_SECTION
1 0
2 1
3 1
EOF
"""


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BNP_DATA", str(tmp_path / "no-data"))
    monkeypatch.setattr(sys, "path", list(sys.path))  # --pricer appends the current folder

    def command(*words):
        return main(list(map(str, words))), *capfd.readouterr()

    return command


def test_help_loads_neither_numpy_nor_the_experiments():
    script = (
        "import sys; from bnp.cli import main\n"
        "for name in ('solve', 'check', 'path', 'sample', 'bench', 'report', 'reproduce', 'data'):\n"
        "    assert main([name, '--help']) == 0\n"
        "assert main([]) == main(['--version']) == 0\n"
        "assert not {'numpy', 'pyscipopt', 'bnp.experiments'} & set(sys.modules)"
    )
    assert "Usage" in subprocess.check_output([sys.executable, "-P", "-c", script], text=True)


@pytest.mark.parametrize("file", SAMPLES)
def test_a_sample_is_copied_solved_and_checked(run, file):
    options = SAMPLES[file][1].split()
    assert file in run("sample")[1]
    suggested = run("sample", file.partition(".")[0])[1].splitlines()[-1].split()[1:]
    status, out, err = run(*suggested, "--output", "routes.sol")
    assert status == 0 and out.startswith("Route 1") and "optimal" in out and "gap 0.00%" in err
    status, verdict, _ = run("check", file, "routes.sol", *options, "--json")
    assert status == 0 and json.loads(verdict)["cost"] == pytest.approx(float(re.search(r"objective +(\S+)", out)[1]))


def test_routes_come_in_the_users_names(run, tmp_path):
    (tmp_path / "shops.csv").write_text("name,x,y,demand\ndepot,0,0,0\nCafé [bold],3,4,1\n", encoding="utf-8")
    assert "Route 1: Café [bold]\n" in run("solve", "shops.csv", "--capacity", 5, "--depot", "depot")[1]


def test_a_sample_does_not_replace_the_users_file(run, tmp_path):
    (tmp_path / "carp.dat").write_text("mine")
    assert run("sample", "carp")[0] == 2 and (tmp_path / "carp.dat").read_text() == "mine"


def test_options_override_the_file_which_overrides_the_preset(run, tmp_path):
    (tmp_path / "own.toml").write_text("preset = 'paper'\nseed = 3\nsimd = true\ngap = 0.5\nroot_only = true")
    options = ["--config", "own.toml", "--gap", 0, "--no-heuristics", "--set", "columns-per-round=7"]
    options += ["--set", "buckets=on", "--set", "relaxation=ng:4", "--cuts", "none"]
    status, out, err = run("solve", sample("vrptw"), "--customers", 5, *options, "--json", "--quiet")
    result = json.loads(out)
    wanted = {"preset": "paper", "smoothing": False, "seed": 3, "simd": True, "root_only": True, "gap": 0}
    wanted |= {"heuristics": False, "columns_per_round": 7, "buckets": True, "relaxation": "ng:4", "cuts": []}
    assert (status, err) == (0, "") and {name: result["settings"][name] for name in wanted} == wanted


def test_json_is_alone_on_standard_output_beside_a_noisy_pricer(run, tmp_path):
    (tmp_path / "noisy_pricer.py").write_text(
        "import os\nfrom bnp.pricing import Labeling\n"
        "class Noisy:\n    exact, supports = True, Labeling.supports\n"
        "    def price(self, problem):\n"
        "        print('python'); os.write(1, b'native')\n        return Labeling().price(problem)\n"
    )
    status, out, err = run("solve", sample("vrptw"), "--customers", 5, "--pricer", "noisy_pricer:Noisy", "--json")
    assert status == 0 and json.loads(out)["status"] == "optimal" and "python" in err and "native" in err


def test_an_infeasible_instance_is_a_result_with_a_reason(run):
    status, out, _ = run("solve", sample("cvrp"), "--vehicles", 1)
    assert status == 0 and "infeasible" in out and "reason" in out and "rounding" in out
    assert (
        "\ntry         leave out" in out
        and "\ntry" not in run("solve", sample("cvrp"), "--vehicles", 1, "--no-advice")[1]
    )


def test_check_names_violations_and_a_wrong_cost(run, tmp_path):
    solution = tmp_path / "routes.sol"
    solution.write_text("Route #1: 1\nCost 1")
    status, out, _ = run("check", sample("vrptw"), solution, "--customers", 2)
    assert status == 1 and "infeasible" in out and "violation:" in out
    status, out, _ = run("check", sample("vrptw"), solution, "--customers", 1)
    assert status == 1 and "states a cost of 1," in out


@pytest.mark.parametrize("method", ["auto", "labeling", "branch-and-cut"])
def test_path(run, tmp_path, method):
    (tmp_path / "three.sppcc").write_text(TOUR)
    status, out, _ = run("path", "three.sppcc", "--method", method, "--json")
    result = json.loads(out)
    assert (status, result["problem"], result["status"], result["objective"]) == (0, "esppcc", "optimal", -7)
    assert sorted(result["routes"][0]) == [1, 2]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "missing.txt"], "missing.txt"),
        (["solve", "bad.txt"], "line 1"),
        (["solve"], "FILE"),
        (["solv"], "solv"),
        (["solve", sample("cvrp"), "--time-limit", "soon"], "--time-limit"),
        (["solve", sample("cvrp"), "--time-limit", "-1"], "time_limit"),
        (["solve", sample("cvrp"), "--vehicles", "3:2"], "empty range"),
        (["solve", sample("cvrp"), "--set", "smothing=off"], "did you mean 'smoothing'"),
        (["solve", sample("cvrp"), "--set", "smoothing"], "NAME=VALUE"),
        (["solve", sample("cvrp"), "--set", "json=true"], "not a setting"),
        (["solve", sample("cvrp"), "--output", "nowhere/routes.sol"], "no folder"),
        (["check", sample("cvrp"), "bad.txt"], "Route"),
        (["path", sample("cvrp")], ".sppcc"),
        (["sample", "tsp"], "no sample"),
        (["data", "fetch", "gbd"], "no set gbd"),
        (["data", "fetch", "gdb"], "is missing"),
        (["bench", sample("cvrp"), "--out", "bad.txt"], "bad.txt"),
        (["bench", sample("cvrp"), "--out", "run", "--jobs", "0"], "at least 1"),
        (["reproduce", "irnich-tabel2", "--out", "run"], "did you mean irnich-table2"),
        (["reproduce"], "--list"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, tmp_path, words, message):
    (tmp_path / "bad.txt").write_text("no instance\n")
    status, out, err = run(*words)
    assert (status, out, err.count("\n")) == (2, "", 1) and err.startswith("error: ") and message in err
    if words[0] in ("solve", "solv", "check", "path"):
        status, out, again = run(*words, "--json")
        assert (status, again) == (2, err) and json.loads(out) == {"status": "error", "error": err[7:-1]}


def test_json_has_the_schedule(run):
    stored = json.loads(run("solve", sample("deliveries"), "--capacity", 16, "--speed", 30, "--json")[1])
    result = Result.from_dict(stored)
    assert stored["schedule"] == result.table(read(sample("deliveries"), capacity=16, speed=30))
    assert len(stored["schedule"]) == 20 and result.to_dict() == stored


def test_json_stays_one_object_when_a_file_cannot_be_saved(run, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    status, out, _ = run("solve", sample("cvrp"), "--customers", 3, "--export", "plan.csv", "--json")
    assert (status, json.loads(out)["status"]) == (2, "optimal") and "No space" in json.loads(out)["error"]


def test_data_lists_and_verifies_the_users_folder(data_dir, run, monkeypatch):
    assert re.search(r"gdb +carp +23 +0 ", run("data", "list")[1])
    monkeypatch.setenv("BNP_DATA", str(data_dir))
    assert re.search(r"gdb +carp +23 +23 ", run("data", "list")[1])
    assert run("data", "fetch", "kshs")[:2] == (0, f"kshs: 6 files in {data_dir / 'carp' / 'kshs'}\n")


def test_a_terminal_gets_one_live_line(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    with progress.progress_line(quiet=False) as update:
        update(Progress(3.0, 90.0, 100.0, 4, "pricing"))
    err = capsys.readouterr().err
    assert "bound 90  best 100  gap 10.00%  nodes 4  pricing" in err and "\r" in err


def test_ctrl_c_still_writes_the_result(data_dir, tmp_path):
    file = data_dir / "solomon" / "R208.txt"
    script = "import sys; from bnp.cli import main, progress; progress.LOG_SECONDS = 0.1; sys.exit(main())"
    command = [sys.executable, "-P", "-c", script, "solve", file, "--json", "--time-limit", "60"]
    command += ["--output", tmp_path / "routes.sol"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as running:
        assert any(re.search(r"best \d", line) for line in running.stderr)
        running.send_signal(signal.SIGINT)
        out, _ = running.communicate()
    assert (running.returncode, json.loads(out)["status"]) == (130, "interrupted")
    assert main(["check", str(file), str(tmp_path / "routes.sol")]) == 0


def test_a_small_solve_loads_only_what_it_needs_and_the_rest_still_loads():
    script = (
        "import gc, sys; from bnp.cli import main\n"
        f"assert main(['solve', {str(sample('carp'))!r}]) == 0 and gc.isenabled()\n"
        "unneeded = {'matplotlib', 'networkx', 'pandas', 'pooch', 'rich', 'scipy.linalg', 'numpy.f2py.f2py2e'}\n"
        "unneeded |= {'distributed', 'importlib.metadata', 'pyvrp'}\n"
        "assert not unneeded & set(sys.modules), unneeded & set(sys.modules)\n"
        "import numpy.testing; numpy.testing.assert_equal(numpy.polynomial.Polynomial([1, 2])(3), 7)\n"
        "from scipy.sparse.csgraph import laplacian; assert laplacian(1 - numpy.eye(3))[0].tolist() == [2, -1, -1]"
    )
    plain = {name: value for name, value in os.environ.items() if name not in ("FORCE_COLOR", "TTY_COMPATIBLE")}
    assert "optimal" in subprocess.check_output([sys.executable, "-P", "-c", script], text=True, env=plain)
