import json
import signal
import subprocess
import sys
from dataclasses import replace

import pytest
from waiting_jobs import has_ended, logging, wait_for, waiting, waiting_processes

from bnp.cli import main
from bnp.experiments import bench, load
from bnp.experiments.runner.configuration import configurations
from bnp.experiments.runner.plan import cases, plan
from bnp.experiments.runner.store import open_store
from bnp.experiments.runner.supervisor import execute
from bnp.instances import InputError, check, read, sample


def test_records_hold_checked_routes_settings_and_versions(benchmarks, tmp_path):
    records = bench(["kshs1", "R101.25", "P-n50-k10-24"], tmp_path, time_limit=60, jobs=2)
    assert [(r["instance"], r["status"], r["objective"]) for r in records] == [
        ("kshs1", "optimal", 14661),
        ("R101.25", "optimal", 617.1),
        ("P-n50-k10-24", "optimal", -2965),
    ]
    assert sorted(load(tmp_path), key=str) == sorted(json.loads(json.dumps(records)), key=str)
    assert all(r["versions"] and r["peak_memory_mb"] > 10 and r["seconds"] < r["process_seconds"] for r in records)
    assert all(r["settings"]["time_limit"] == 60 and not r["contradictions"] for r in records)
    assert check(read(benchmarks / "solomon" / "R101.txt", customers=25), records[1]["routes"]).cost == 617.1


def test_a_malformed_file_is_recorded_with_its_cause(tmp_path):
    (tmp_path / "bad.txt").write_text("no instance\n")
    (record,) = bench(tmp_path / "bad.txt", tmp_path / "out")
    assert record["status"] == "error" and record["error"].startswith("bad.txt")


def test_failures_are_recorded_and_the_run_goes_on(scripts, tmp_path, capsys):
    folder, config = scripts(
        a="os.kill(os.getppid(), 9); sys.exit()",
        b=f"os.path.exists({str(tmp_path / 'mended')!r}) or 1 / 0",
        c="print('chatter')",
        d="hoard = b'x' * 500_000_000; time.sleep(60)",
        e="",
    )
    command = ["bench", str(folder), "--out", str(tmp_path), "--config", str(config), "--memory-limit", "0.05"]
    assert main([*command, "--jobs", "2"]) == 1
    records = {record["instance"]: record for record in load(tmp_path)}
    assert [records[name]["status"] for name in "abcde"] == ["crash", "crash", "error", "memory_limit", "optimal"]
    assert "ZeroDivisionError" in records["b"]["error"] and "CRASH b" in capsys.readouterr().err
    (tmp_path / "mended").touch()
    assert main([*command, "--match", "b"]) == 1
    assert main([*command, "--match", "b", "--retry"]) == 0


def test_a_hang_is_killed(scripts, tmp_path, monkeypatch):
    folder, _ = scripts(a="")
    (tmp_path / "sleeper.py").write_text("import time\ndef sleep(job, path): time.sleep(60)\n")
    monkeypatch.chdir(tmp_path)
    (job,) = plan(cases([folder]), configurations(None, {"task": "sleeper:sleep"}))
    assert execute(replace(job, kill_after=0.5), b"")["status"] == "hang"


def test_nothing_waits_on_a_jobs_standard_input(scripts, tmp_path, monkeypatch):
    """On Windows, a pending read of it would block the job's imports."""
    folder, _ = scripts(a="")
    (tmp_path / "reader.py").write_text("import os\ndef read(job, path): return {'status': repr(os.read(0, 1))}\n")
    monkeypatch.chdir(tmp_path)
    (job,) = plan(cases([folder]), configurations(None, {"task": "reader:read"}))
    assert execute(replace(job, kill_after=60), b"")["status"] == "b''"


def test_a_peer_gets_the_values_that_exist(benchmarks, tmp_path):
    script = "import json, sys; print(json.dumps({'objective': 617.1, 'seconds': 0.5, 'words': sys.argv[2:]}))"
    words = ["{file}", "--customers={customers}", "--vehicles={vehicles}", "--upper-bound={upper_bound}"]
    (record,) = bench("R101.25", tmp_path, command=[sys.executable, "-c", script, *words], known_upper_bound=True)
    assert record["words"] == ["--customers=25", "--upper-bound=617.1"]
    assert (record["status"], record["seconds"], record["contradictions"]) == ("optimal", 0.5, [])


@pytest.mark.parametrize(
    ("answer", "status", "shown"),
    [
        ({"objective": 617.2}, 1, "CONTRADICTION R101.25"),
        ({"objective": 617.1, "routes": [[1, 2]]}, 1, "the routes cost"),
        ({"objective": 575.4, "status": "time_limit"}, 0, "IMPROVED R207.50"),
    ],
)
def test_contradictions_fail_the_command(benchmarks, tmp_path, capsys, answer, status, shown):
    config = tmp_path / "peer.toml"
    config.write_text(f"command = {json.dumps([sys.executable, '-c', f'print({json.dumps(answer)!r})', '{file}'])}")
    for _ in ("run", "resumed"):
        assert main(["bench", "R101.25" if status else "R207.50", f"--out={tmp_path}", f"--config={config}"]) == status
        assert shown in capsys.readouterr().err


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_resumes_with_nothing_lost_or_repeated(scripts, tmp_path, stop):
    folder, config = scripts(a=logging(tmp_path, "a"), b=waiting(tmp_path), c=logging(tmp_path, "c"))
    results = tmp_path / "results.jsonl"
    command = ["bench", str(folder), "--out", str(tmp_path), "--config", str(config)]
    with subprocess.Popen([sys.executable, "-P", "-m", "bnp", *command]) as running:
        orphan, _ = waiting_processes(tmp_path)
        wait_for(lambda: load(tmp_path))
        running.send_signal(stop)
    assert running.returncode == (130 if stop == signal.SIGINT else -stop)
    wait_for(lambda: has_ended(orphan))
    first = results.read_bytes()
    results.write_bytes(first + first[:50])
    (tmp_path / "go").touch()
    assert main(command) == 0
    assert [json.loads(line)["instance"] for line in results.read_text().splitlines()] == ["a", "b", "c"]
    assert (tmp_path / "started").read_text() == "a c " and results.read_bytes().startswith(first)


def test_a_folder_is_never_mixed(scripts, tmp_path):
    folder, config = scripts(a="")
    bench(folder, tmp_path, config=config, time_limit=10)
    results = tmp_path / "results.jsonl"
    whole = results.read_bytes()
    results.write_bytes(whole.rstrip())
    bench(folder, tmp_path, config=config, time_limit=10.0)
    assert results.read_bytes() == whole
    with pytest.raises(InputError, match="time_limit was 10, now 20"):
        bench(folder, tmp_path, config=config, time_limit=20)
    with open_store(tmp_path), pytest.raises(InputError, match="another run"):
        bench(folder, tmp_path, config=config, time_limit=10)
    scripts(a="'changed'")
    with pytest.raises(InputError, match="another file called a"):
        bench(folder, tmp_path, config=config, time_limit=10)
    for content, message in [(b"junk\n" + whole, "line 1"), (whole.replace(b": 1,", b": 2,", 1), "newer bnp")]:
        results.write_bytes(content)
        with pytest.raises(InputError, match=message):
            load(tmp_path)


def test_a_folder_resumes_after_settings_were_added_and_retired(tmp_path):
    (record,) = bench(sample("carp"), tmp_path)
    record["definition"]["retired"] = record["settings"]["retired"] = True
    del record["definition"]["seed"], record["settings"]["seed"]
    (tmp_path / "results.jsonl").write_text(json.dumps(record) + "\n")
    assert bench(sample("carp"), tmp_path) == load(tmp_path) == [json.loads(json.dumps(record))]
    with pytest.raises(InputError, match=r"\(seed was 0, now 1\)"):
        bench(sample("carp"), tmp_path, seed=1)


def test_a_former_default_that_was_chosen_is_not_taken_for_todays(tmp_path):
    bench(sample("carp"), tmp_path, enumeration=300_000)
    with pytest.raises(InputError, match="enumeration was 300000"):
        bench(sample("carp"), tmp_path)


@pytest.mark.parametrize(("name", "option"), [("kshs1", {"vehicles": ":9"}), ("P-n50-k10-24", {"method": "labeling"})])
def test_an_option_that_a_result_lists_among_its_settings_is_not_taken_for_retired(benchmarks, tmp_path, name, option):
    first = bench(name, tmp_path, **option)
    assert bench(name, tmp_path, **option) == json.loads(json.dumps(first))
    with pytest.raises(InputError, match=f"{next(iter(option))} was"):
        bench(name, tmp_path)
