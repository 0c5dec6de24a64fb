"""One day's deliveries as a table, and ways to write it otherwise. With ``OPTIONS``, its optimum is ``OPTIMUM``."""

import csv
import io

OPTIONS = {"capacity": 10, "speed": 30}
OPTIMUM = 70.216
HEADER = ["name", "latitude", "longitude", "demand", "ready", "due", "service"]
ROWS = [
    ["Depot", 52.37, 4.89, 0, "06:00", "18:00", 0],
    ["Bakery", 52.41, 4.8, 3, "08:00", "09:00", 10],
    ["School", 52.3, 4.95, 4, "12:30", "13:30", 15],
    ["Clinic", 52.45, 4.99, 2, "08:00", "08:30", 10],
    ["Hotel", 52.33, 4.76, 5, "09:00", "14:00", 20],
    ["Market", 52.29, 5.02, 3, "07:00", "08:00", 10],
]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def minutes(clock):
    return 60 * int(clock[:2]) + int(clock[3:])


def with_times(write):
    """The rows, with each clock time as ``write`` gives it from its minutes."""
    return [[*row[:4], write(minutes(row[4])), write(minutes(row[5])), row[6]] for row in ROWS]


def problem(instance):
    """What decides the optimum, with times from the depot's opening."""
    arrays = instance.distance, instance.duration, instance.demand, instance.windows - instance.windows[0, 0]
    return [array.round(9).tolist() for array in (*arrays, instance.service)]


CLEAN = as_csv([HEADER, *ROWS])
