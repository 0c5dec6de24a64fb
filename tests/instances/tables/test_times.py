from datetime import date, datetime, timedelta
from math import inf

import pytest
from day_plan import CLEAN, HEADER, OPTIONS, ROWS, as_csv, problem, with_times

from bnp.instances import InputError

EVENING = datetime(2026, 3, 13, 14)  # From here, the day's times run from 20:00 to 08:00.


def clock(form, start=datetime(2026, 3, 13)):
    return lambda minutes: (start + timedelta(minutes=minutes)).strftime(form)


@pytest.fixture
def windows(read_text):
    def run(*cells, heading="window", **options):
        rows = [[f"c{place}", place, 0, min(place, 1), *cell.split("|")] for place, cell in enumerate(cells)]
        text = as_csv([["name", "x", "y", "demand", *heading.split("|")], *rows])
        return read_text(text, **OPTIONS | options).windows.tolist()

    return run


@pytest.mark.parametrize(
    "write",
    [
        clock("%I:%M %p"),
        lambda minutes: clock("%I.%M%p")(minutes).lstrip("0").lower(),
        clock("%H:%M:%S"),
        clock("%Hh%M"),
        clock("%H%M"),
        clock("%H.%M"),
        clock("%Y-%m-%d %H:%M", EVENING),
        clock("%Y-%m-%dT%H:%M:%S+01:00", EVENING),
        clock("%d/%m/%Y %H:%M", EVENING),
        clock("%m/%d/%y %I:%M %p", EVENING),
        clock("%d %b %Y, %H:%M", EVENING),
        clock("%H:%M", EVENING),
        lambda minutes: round(minutes / 1440, 6),
        lambda minutes: 46094 + (minutes + 840) / 1440,
    ],
    ids=lambda write: str(write(750)),
)
def test_times_as_people_write_them(read_text, write):
    instance = read_text(as_csv([HEADER, *with_times(write)]), **OPTIONS)
    assert problem(instance) == problem(read_text(CLEAN, **OPTIONS))
    assert instance.clock is not None


@pytest.mark.parametrize("between", ["-", " \u2013 ", " to "])
def test_a_window_in_one_cell(read_text, between):
    rows = [[*row[:4], between.join(row[4:6]), row[6]] for row in ROWS]
    instance = read_text(as_csv([[*HEADER[:4], "time window", "service"], *rows]), **OPTIONS)
    assert problem(instance) == problem(read_text(CLEAN, **OPTIONS))


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        ("", [0, inf]),
        ("any time", [0, inf]),
        ("9-11 am", [540, 660]),
        ("11-1 PM", [660, 780]),
        ("12:00 AM - 12:30 PM", [0, 750]),
        ("8-12", [480, 720]),
        ("9 - 5", [540, 1020]),
        ("8.30-12.00 Uhr", [510, 720]),
        ("24/7", [0, inf]),
        ("before 10:00", [0, 600]),
        ("after 2pm", [840, inf]),
        ("08:00:30-24:00", [480.5, 1440]),
        ("18:00-00:00", [1080, 1440]),
    ],
)
def test_one_window(windows, cell, window):
    assert windows("06:00-24:00", cell)[1] == window


@pytest.mark.parametrize("never", ["", "inf", "Infinity", str(2**63 - 1), "9.223372036854776e+18"])
def test_a_window_that_never_closes(windows, never):
    assert windows(f"0|{never}", f"5|{never}", "|7", heading="ready|due") == [[0, inf], [5, inf], [0, 7]]


def test_dates_are_kept_for_the_plan(read_text):
    instance = read_text(as_csv([HEADER, *with_times(clock("%d.%m.%Y %H:%M", EVENING))]), **OPTIONS)
    assert (instance.clock.day, instance.clock.show(instance.windows[2, 0])) == (date(2026, 3, 13), "2026-03-14 02:30")


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [
        ("service (s)", "90", 1.5),
        ("Service hours", "0.25", 15),
        ("service", "1 h 30 min", 90),
        ("service", "0:10:30", 10.5),
    ],
)
def test_lengths_of_time(read_text, heading, cell, minutes):
    text = f"name,x,y,demand,due,{heading}\nD,0,0,0,18:00,\nA,0,1,1,12:00,{cell}\n"
    assert read_text(text, **OPTIONS).service.tolist() == [0, minutes]


def test_numbers_in_one_unit_stay_as_they_are(windows):
    assert windows("0|9", "1.5|3", heading="ready (h)|due (h)", speed=None) == [[0, 9], [1.5, 3]]
    assert windows("0|9", "1.5|3", heading="ready (h)|due (h)") == [[0, 540], [90, 180]]


@pytest.mark.parametrize(
    ("cells", "heading", "cause"),
    [
        (["02/03/2026 20:00|03/03/2026 08:00", "|"], "ready|due", "'02/03/2026 20:00' is ambiguous, as the day or"),
        (["2026-02-30 08:00|", "|"], "ready|due", "no such date"),
        (["06:00-18:00", "08:00-10:00, 14:00-16:00"], "window", "line 3: .*several windows"),
        (["06:00-18:00", "14:00-09:00"], "window", "line 3: the time window closes at 09:00, before it opens"),
        (["20:00-08:00", "07:00-21:00"], "window", "line 3: .*both before and after midnight"),
        (["06:00-18:00", "morning"], "window", "line 3: .*'morning'"),
        (["06:00-18:00|Mon", "08:00-09:00|Tue"], "window|Day", "several days"),
    ],
)
def test_a_doubtful_time_names_its_cause(windows, cells, heading, cause):
    with pytest.raises(InputError, match=cause):
        windows(*cells, heading=heading)
