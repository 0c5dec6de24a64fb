// The module `bnp.pricing._kernel`. Its Python callers validate the input; `_kernel.pyi` documents the signatures.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "annealing.hpp"
#include "enumerate.hpp"
#include "separation.hpp"
#include "simplex.hpp"

namespace nb = nanobind;
using namespace bnp;

namespace {

template <class T>
using Array = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;
using IntArray = Array<std::int64_t>;
using RaggedArrays = std::pair<IntArray, IntArray>;

template <class T>
std::span<const T> view(const Array<T>& array) {
    return {array.data(), array.size()};
}

template <class T>
std::vector<T> copy(const Array<T>& array) {
    return {array.data(), array.data() + array.size()};
}

Ragged copy(const RaggedArrays& arrays) { return {copy(arrays.first), copy(arrays.second)}; }

template <class T>
nb::object to_numpy(std::vector<T> values) {
    auto* held = new std::vector<T>(std::move(values));
    held->reserve(1);  // an empty array still needs an address
    nb::capsule owner(held, [](void* pointer) noexcept { delete static_cast<std::vector<T>*>(pointer); });
    return nb::ndarray<nb::numpy, T>(held->data(), {held->size()}, owner).cast();
}

nb::object to_numpy(Ragged& ragged) {
    return nb::make_tuple(to_numpy(std::move(ragged.start)), to_numpy(std::move(ragged.items)));
}

nb::object to_python(const Report& report) { return nb::make_tuple(int(report.stop), report.labels, report.effort); }

nb::object to_python(Paths& paths) {
    return nb::make_tuple(to_python(paths.report), to_numpy(paths.arcs), to_numpy(paths.costs));
}

nb::object to_python(ArcBounds& found) {
    return nb::make_tuple(to_python(found.report), to_numpy(found.bounds), to_numpy(found.windows));
}

template <class Work>
auto without_gil(Work work) {
    nb::gil_scoped_release released;
    return work();
}

// The level at which the two directions last met, kept from round to round.
struct Midpoint {
    int level = kNone;
};

void bind_data(nb::module_& m) {
    nb::class_<Graph>(m, "Graph")
        .def("__init__", [](Graph* self, IntArray tail, IntArray head, IntArray use, IntArray lower, IntArray upper,
                            int source, int sink, int tasks, RaggedArrays arc_tasks, RaggedArrays second_tasks,
                            IntArray clashes, bool needs_task, IntArray mirror) {
            new (self) Graph{
                int(lower.shape(0)), int(tail.size()), int(lower.shape(1)), tasks,        source,      sink,
                needs_task,          copy(tail),       copy(head),          copy(use),    copy(lower), copy(upper),
                copy(mirror),        copy(arc_tasks),  copy(second_tasks),  copy(clashes)};
            without_gil([&] { self->prepare(); });
        });
    nb::class_<Subset>(m, "Subset")
        .def("__init__", [](Subset* self, std::vector<int> tasks, std::vector<int> numerators, int denominator,
                            bool limited, IntArray memory) {
            new (self) Subset{std::move(tasks), std::move(numerators), denominator, limited, copy(memory)};
        });
    nb::class_<Relaxation>(m, "Relaxation")
        .def("__init__", [](Relaxation* self, int loop, int second_loop, std::vector<int> elementary,
                            Array<bool> neighbours, int resources) {
            const auto flags = view(neighbours);
            new (self) Relaxation{loop, second_loop, std::move(elementary), {flags.begin(), flags.end()}, resources};
        });
    nb::class_<Options>(m, "Options").def(nb::init<bool, bool, bool, bool, bool, bool, int, int, int>());
    nb::class_<Limits>(m, "Limits")
        .def("__init__", [](Limits* self, double seconds, double bytes, double effort, Array<std::int32_t> interrupt) {
            new (self) Limits{seconds, bytes, effort, interrupt.data()};
        });
    nb::class_<Midpoint>(m, "Midpoint").def(nb::init<>());
}

void bind_round(nb::module_& m) {
    nb::class_<Round>(m, "Round")
        .def(
            "__init__",
            [](Round* self, const Graph& graph, Array<double> costs, IntArray windows, const Relaxation& relaxation,
               const std::vector<int>& endless, const std::vector<const Subset*>& subsets,
               const std::vector<double>& penalties, const Options& options, const Limits& limits) {
                nb::gil_scoped_release released;
                new (self) Round(graph, view(costs), view(windows), relaxation, endless,
                                 Penalties(graph.tasks, subsets, penalties), options, limits);
            },
            nb::keep_alive<1, 2>())
        .def("price",
             [](const Round& round, double threshold, int most, bool varied, Midpoint& midpoint) {
                 Paths paths = without_gil([&] { return price(round, threshold, most, varied, midpoint.level); });
                 return to_python(paths);
             })
        .def("labels",
             [](const Round& round) {
                 Ints vertices, resources;
                 Paths paths = without_gil([&] { return all_labels(round, vertices, resources); });
                 return nb::make_tuple(to_python(paths), to_numpy(vertices), to_numpy(resources));
             })
        .def("admits",
             [](const Round& round, RaggedArrays paths) {
                 const std::vector<char> flags = admits(round, copy(paths));
                 std::vector<std::uint8_t> allowed(flags.begin(), flags.end());
                 return to_numpy(allowed);
             })
        .def("arc_bounds",
             [](const Round& round, double threshold, bool walker, bool tight, Midpoint& midpoint) {
                 ArcBounds found = without_gil([&] {
                     return walker ? walker_bounds(round, threshold)
                                   : bidirectional_bounds(round, threshold, tight, midpoint.level);
                 });
                 return to_python(found);
             })
        .def("enumerate", [](const Round& round, double threshold, std::int64_t most, Array<double> costs,
                             IntArray signatures, bool with_bounds, Midpoint& midpoint) {
            ArcBounds bounds;
            Paths paths = without_gil([&] {
                return enumerate(round, threshold, most, {view(costs), view(signatures)},
                                 with_bounds ? &bounds : nullptr, midpoint.level);
            });
            return nb::make_tuple(to_python(paths), to_python(bounds));
        });
}

void bind_cuts(nb::module_& m) {
    m.def("coefficients", [](int tasks, RaggedArrays sequences, const std::vector<const Subset*>& subsets) {
        Ragged paid = coefficients(tasks, copy(sequences), subsets);
        return to_numpy(paid);
    });
    m.def("least_memory", [](int tasks, RaggedArrays routes, const Subset& subset) {
        Ints memory = least_memory(tasks, copy(routes), subset);
        return to_numpy(memory);
    });
    m.def("separate_rank1", [](int tasks, RaggedArrays routes, Array<double> values, int rows, double violation,
                               int most) {
        std::vector<std::tuple<std::vector<int>, std::vector<int>, int, double>> cuts;
        for (const auto& cut :
             without_gil([&] { return separate_rank1(tasks, copy(routes), copy(values), rows, violation, most); }))
            cuts.emplace_back(cut.tasks, cut.numerators, cut.denominator, cut.violation);
        return cuts;
    });
    m.def("separate_capacity", [](int vertices, IntArray one, IntArray other, Array<double> flow, IntArray demand,
                                  Value capacity, double violation, int most) {
        std::vector<Edge> edges;
        for (std::size_t e = 0; e < one.size(); ++e)
            edges.push_back({int(one.data()[e]), int(other.data()[e]), flow.data()[e], demand.data()[e]});
        Ragged sets = without_gil([&] { return separate_capacity(vertices, edges, capacity, violation, most); });
        return to_numpy(sets);
    });
}

void bind_simplex(nb::module_& m) {
    using Numbers = Array<double>;
    nb::class_<Simplex>(m, "Simplex")
        .def(nb::init<>())
        .def(nb::init<const Simplex&>())
        .def("add_columns", [](Simplex& lp, Numbers table, Numbers costs) { lp.add_columns(view(table), view(costs)); })
        .def("add_rows", [](Simplex& lp, Numbers table, Numbers lower,
                            Numbers upper) { lp.add_rows(view(table), view(lower), view(upper)); })
        .def("set_lower", &Simplex::set_lower)
        .def("set_basis", [](Simplex& lp, IntArray columns, IntArray rows) { lp.set_basis(view(columns), view(rows)); })
        .def("kept", [](const Simplex& lp, Array<bool> columns,
                        Array<bool> rows) { return lp.kept(view(columns), view(rows)); })
        .def("solve",
             [](Simplex& lp, int iterations) {
                 const auto outcome = without_gil([&] { return lp.solve(iterations); });
                 return std::tuple(int(outcome), lp.objective(), std::exchange(lp.effort, 0));
             })
        .def("statuses", [](const Simplex& lp, bool of_rows) { return to_numpy(lp.statuses(of_rows)); })
        .def("values", [](const Simplex& lp) { return to_numpy(lp.values()); })
        .def("reduced_costs", [](const Simplex& lp) { return to_numpy(lp.reduced_costs()); })
        .def("duals", [](const Simplex& lp) { return to_numpy(lp.duals); });
}

void bind_annealing(nb::module_& m) {
    m.def("anneal", [](int ways, Array<double> distance, IntArray demand, Value capacity, IntArray trip, IntArray ready,
                       IntArray due, int fewest, int most, RaggedArrays start, std::int64_t iterations,
                       std::uint64_t seed, const Limits& limits) {
        const Stops stops{int(demand.size()), ways,        view(distance), view(demand), capacity,
                          view(trip),         view(ready), view(due),      fewest,       most};
        Ragged routes = without_gil([&] { return anneal(stops, copy(start), iterations, seed, limits); });
        return to_numpy(routes);
    });
}

}  // namespace

NB_MODULE(_kernel, m) {
    bind_data(m);
    bind_round(m);
    bind_cuts(m);
    bind_simplex(m);
    bind_annealing(m);
    m.def("instruction_set", [] { return choose_filter(true).name; });
}
