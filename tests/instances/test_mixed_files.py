import pytest

from bnp.instances import Fleet, InputError, explain_infeasibility, read

MIXED = """Name:\t\ttiny
Optimal value:\t-1
#Vehicles:\t2
Capacity:\t9
Depot Node:\t2
#Nodes:\t\t3
#Edges:\t\t2
#Arcs:\t\t2
#Required N:\t1
#Required E:\t1
#Required A:\t1

ReN.\tDEMAND\tS. COST
N3\t4\t50

ReE.\tFrom N.\tTo N.\tT. COST\tDEMAND\tS. COST
E1\t1\t2\t5\t1\t60

EDGE\tFROM N.\tTO N.\tT. COST
NrE1\t2\t3\t6

ReA.\tFROM N.\tTO N.\tT. COST\tDEMAND\tS. COST
A1\t3\t1\t7\t2\t70

ARC\tFROM N.\tTO N.\tT. COST
NrA1\t1\t3\t8
made up for this test
"""


def test_a_mixed_file(read_text):
    instance = read_text(MIXED)
    assert (instance.name, instance.depot, instance.capacity, instance.fleet) == ("tiny", 1, 9, Fleet(0, 2))
    assert (instance.cost.tolist(), instance.oneway.tolist()) == ([5, 6, 7, 8], [False, False, True, True])
    assert (instance.task_ends.tolist(), instance.task_demand.tolist()) == ([[0, 1], [2, 0], [2, 2]], [1, 2, 4])


def test_minus_one_vehicles_is_no_limit(read_text):
    assert read_text(MIXED.replace("Vehicles:\t2", "Vehicles:\t-1")).fleet == Fleet(0, None)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("NrA1\t1\t3\t8\n", "", "line 8: #Arcs is 2, but the file lists 1"),
        ("N3", "N4", "line 14: the vertex 4 is not between 1 and 3"),
        ("\t5\t1\t60", "\t5\t1", "line 17: expected 6 values"),
        ("Capacity:\t9\n", "", "no line 'Capacity:'"),
        ("Capacity", "Max trip:\t3\nCapacity", "line 4: the keyword 'Max trip' is unknown"),
    ],
)
def test_a_faulty_mixed_file(read_text, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_text(MIXED.replace(old, new))


def test_the_benchmark_files_read_and_are_not_called_infeasible(data_dir):
    paths = sorted(data_dir.glob("mixed/*.dat"))
    assert paths
    for path in paths[::3]:
        assert explain_infeasibility(read(path)) is None, path
