import pytest

from bnp.cli.reading import READING as OPTIONS
from bnp.experiments.runner.configuration import READING, Configuration, configurations
from bnp.experiments.runner.job import Known
from bnp.experiments.runner.plan import cases, plan
from bnp.instances import InputError, sample


def job(target, **options):
    (only,) = plan(cases([target]), [Configuration.make("default", options)])
    return only


@pytest.mark.parametrize(
    ("name", "options", "reading", "known"),
    [
        ("R101.25", {}, {"customers": 25, "rounding": "trunc1"}, (617.1, 617.1)),
        ("R101.25", {"rounding": "none"}, {"customers": 25, "rounding": "none"}, (None, None)),
        ("R101.25", {"vehicles": 9}, {"customers": 25, "rounding": "trunc1", "vehicles": "9"}, (617.1, None)),
        ("E-n30-k3", {}, {"rounding": "nint", "vehicles": "3"}, (534, 534)),
        ("E-n30-k3", {"fleet": "free"}, {"rounding": "nint", "vehicles": ":"}, (None, 534)),
        ("E-n30-k3", {"fleet": "file"}, {"rounding": "nint"}, (None, 534)),
        ("X-n101-k25", {}, {"rounding": "nint", "vehicles": ":"}, (27591, 27591)),
        ("val1A", {}, {"vehicles": ":"}, (173, 173)),
        ("val1A", {"fleet": "file"}, {"vehicles": ":2"}, (173, None)),
        ("P-n50-k10-24", {"fleet": "free"}, {}, (-2965, -2965)),
        ("mggdb_0.50_13", {}, {}, (259, 259)),
        ("mggdb_0.50_13", {"fleet": "free"}, {"vehicles": ":"}, (None, 259)),
        ("BHW2", {"fleet": "file"}, {}, (470, 470)),
        ("BHW2", {"two_way": True}, {"two_way": True}, (None, None)),
        ("BHW2", {"depot": ["3"]}, {"depot": "3"}, (None, None)),
        ("BHW1", {}, {}, (None, None)),
        ("pr01", {}, {"rounding": "none"}, (861.32, 861.32)),
        ("PR01", {}, {"rounding": "none"}, (None, 1655.42)),
        ("C1_10_1", {}, {"rounding": "trunc1"}, (None, 42444.8)),
        ("X-n303-k21", {}, {"rounding": "nint"}, (None, 21736)),
    ],
)
def test_known_bounds_hold_only_under_their_conventions(benchmarks, name, options, reading, known):
    made = job(name, **options)
    assert (made.instance, made.reading, (made.known.lower, made.known.upper)) == (name, reading, known)


def test_a_benchmark_file_is_recognised_by_its_content(benchmarks, tmp_path):
    (copy := tmp_path / "mine.txt").write_bytes((benchmarks / "solomon" / "R101.txt").read_bytes())
    assert job(copy, customers=50).known == Known(1044.0, 1044.0)
    assert job(copy).known == Known(1637.7, 1637.7)
    assert job(copy, customers=10).known == Known()
    (impostor := tmp_path / "R101.txt").write_bytes(sample("vrptw").read_bytes())
    assert job(impostor).known == Known()


def test_a_file_that_states_another_rounding_than_the_published_has_no_known_value(benchmarks):
    file = benchmarks / "fleets" / "xh" / "X110-HD.vrp"
    assert job(file).known == Known()
    assert job(file, rounding="none").known == Known(1585934, 1585934, tolerance=1)
    assert len(cases([benchmarks / "fleets" / "cordeau"])) == 33


def test_the_known_value_becomes_the_upper_bound(benchmarks):
    assert job("gdb1", known_upper_bound=True).settings["upper_bound"] == 316
    assert job("p01", known_upper_bound=True).settings["upper_bound"] == pytest.approx(576.88)
    with pytest.raises(InputError, match="no value is known"):
        job(sample("carp"), known_upper_bound=True)


def test_configurations_alternate_on_each_instance(benchmarks, tmp_path):
    config = tmp_path / "two.toml"
    config.write_text("time-limit = 5\nseed = 1\n[new]\n[old]\npreset = 'paper'\ntime_limit = 9\n")
    jobs = plan(cases(["kshs", "kshs1"], ["KSHS[12]"]), configurations(config, {"seed": 2}))
    assert [each.key for each in jobs] == [("kshs1", "new"), ("kshs1", "old"), ("kshs2", "new"), ("kshs2", "old")]
    assert [(each.settings["time_limit"], each.settings["seed"], each.settings["simd"]) for each in jobs[:2]] == [
        (5, 2, True),
        (9, 2, False),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[a]\ntime_limt = 3", r"\[a\].*did you mean 'time_limit'"),
        ("[a", "line|end of document"),
        ("format = 2", "newer bnp"),
        ("fleet = 'big'", "fleet must be one of"),
        ("fleet = 'free'\nvehicles = 3", "not both"),
        ("command = 'solver {file}'", "list of words"),
        ("command = ['solver']", "must contain"),
    ],
)
def test_a_bad_configuration_is_refused(tmp_path, text, message):
    (config := tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        configurations(config, {})


def test_every_reading_option_of_the_command_reaches_the_reader():
    assert set(READING) == {option.name for option in OPTIONS}


def test_bad_targets_are_refused(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "same.txt").write_text(folder)
    with pytest.raises(InputError, match="two different instances are called same"):
        cases([tmp_path])
    with pytest.raises(InputError, match="did you mean solomon25"):
        cases(["solomon-25"])
    with pytest.raises(InputError, match="no instance matches"):
        cases(["gdb"], ["egl*"])
