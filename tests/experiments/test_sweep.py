import pytest

from bnp.cli import main
from bnp.cli.command import alternatives
from bnp.experiments import bench, load, report
from bnp.experiments.runner.configuration import configurations
from bnp.instances import InputError, sample

NOTING = """
from pathlib import Path
from bnp.pricing import Priced

class Noting:
    exact, supports = False, ("penalties",)

    def __init__(self, size=0, word=""):
        self.name = f"{word}{size}"

    def price(self, problem):
        Path(self.name).touch()
        return Priced()
"""
PRICER = "noting:Noting,labeling"


@pytest.fixture(autouse=True)
def plugin(tmp_path, monkeypatch):
    (tmp_path / "noting.py").write_text(NOTING)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


def test_a_plugin_is_called_with_each_swept_parameter_and_the_run_resumes(tmp_path):
    command = ["bench", str(sample("vrptw")), "--out=run", "--pricer", PRICER, "--preset=paper", "--root-only"]
    assert main([*command, "--set", "Noting.word=a", "--sweep", "Noting.size=1,2"]) == 0
    first = load("run")
    assert [record["configuration"] for record in first] == ["Noting.size=1", "Noting.size=2"]
    assert (tmp_path / "a1").exists() and (tmp_path / "a2").exists()
    assert main([*command, "--set", "Noting.word=a", "--sweep", "Noting.size=2"]) == 0 and load("run") == first
    assert main([*command, "--set", "Noting.word=b", "--sweep", "Noting.size=2"]) == 2

    instances, summary = report("run").tables
    row, stats = dict(zip(instances.headings, instances.rows[0], strict=True)), first[0]["stats"]
    shown = [row[f"Noting.size=1 {column}"] for column in ("root bound", "rounds", "columns", "pricing seconds")]
    assert shown == pytest.approx(
        [first[0]["root_bound"], stats["rounds"], stats["columns"], stats["seconds"]["pricing"]]
    )
    assert summary.rows[0][-3:] == pytest.approx(shown[1:])


def test_sweeps_multiply_with_each_other_and_with_the_tables(tmp_path):
    (tmp_path / "c.toml").write_text(f'pricer = "{PRICER}"\n"Noting.word" = "x"\n[a]\nNoting.word = "y"\n[b]\n')
    made = configurations("c.toml", {}, {"Noting.size": [1, 2], "seed": [3, 4]})
    assert len(made) == 8 and made[1].name == "a Noting.size=1 seed=4"
    assert (made[1].parameters, made[1].settings["seed"]) == ({"Noting.word": "y", "Noting.size": 1}, 4)
    assert made[-1].parameters == {"Noting.word": "x", "Noting.size": 2}


def test_swept_values_are_read_as_settings_are():
    texts = ["a=1,2.5", "b-c=cycle:2,off", 'cuts="none","capacity,odd"', "a=3"]
    assert alternatives(texts) == {"a": [1, 2.5, 3], "b_c": ["cycle:2", False], "cuts": ["none", "capacity,odd"]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pricer": PRICER, "Noting.sise": 1}, "Noting got an unexpected keyword argument 'sise'"),
        ({"pricer": PRICER, "Nothing.size": 1}, "names no plug-in of this run, which has Noting"),
        ({"pricer": "absent:Noting", "Noting.size": 1}, "cannot load absent:Noting"),
        ({"labeling.nearest": 1}, "labeling takes no parameters"),
        ({"sweep": {"seed": []}}, "needs a list of values"),
        ({"sweep": {"seed": [1]}, "seed": 2}, "both set and swept"),
    ],
)
def test_a_bad_parameter_is_refused_before_anything_is_stored(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        bench(sample("vrptw"), "run", **options)
    assert not (tmp_path / "run").exists()
