// The module `bnp.pricing._kernel`. Its Python callers validate the input; `_kernel.pyi` documents the signatures.
#include "arrays.hpp"
#include "reduction/enumerate.hpp"

using namespace bnp;

namespace {

nb::object to_python(const Report& report) { return nb::make_tuple(int(report.stop), report.labels, report.effort); }

nb::object to_python(Paths& paths) {
    return nb::make_tuple(to_python(paths.report), to_numpy(paths.arcs), to_numpy(paths.costs));
}

nb::object to_python(ArcBounds& found) {
    return nb::make_tuple(to_python(found.report), to_numpy(found.bounds), to_numpy(found.windows));
}

// The level at which the two directions last met, kept from round to round.
struct Midpoint {
    int level = kNone;
};

void bind_data(nb::module_& m) {
    using Address = std::uintptr_t;
    nb::class_<SuppliedResource>(m, "Resource")
        .def("__init__", [](SuppliedResource* self, Address extend, Address extend_back, Address dominates,
                            Address join, IntArray start, IntArray start_back, IntArray data, IntArray arcs,
                            IntArray limits, IntArray least_use) {
            using Extend = SuppliedResource::Extend;
            new (self) SuppliedResource{{reinterpret_cast<Extend>(extend), reinterpret_cast<Extend>(extend_back)},
                                        reinterpret_cast<SuppliedResource::Dominates>(dominates),
                                        reinterpret_cast<SuppliedResource::Join>(join),
                                        {copy(start), copy(start_back)},
                                        copy(data),
                                        copy(arcs),
                                        copy(limits),
                                        copy(least_use)};
        });
    nb::class_<Graph>(m, "Graph")
        .def("__init__",
             [](Graph* self, IntArray tail, IntArray head, IntArray use, IntArray lower, IntArray upper, int source,
                int sink, int tasks, RaggedArrays arc_tasks, RaggedArrays second_tasks, IntArray clashes,
                bool needs_task, IntArray mirror, std::optional<Value> longest_duration,
                std::vector<SuppliedResource> supplied) {
                 new (self) Graph{int(lower.shape(0)),
                                  int(tail.size()),
                                  int(lower.shape(1)),
                                  tasks,
                                  source,
                                  sink,
                                  needs_task,
                                  copy(tail),
                                  copy(head),
                                  copy(use),
                                  copy(lower),
                                  copy(upper),
                                  copy(mirror),
                                  copy(arc_tasks),
                                  copy(second_tasks),
                                  copy(clashes),
                                  longest_duration,
                                  std::move(supplied)};
                 without_gil([&] { self->prepare(); });
             })
        .def("resource_costs", [](const Graph& graph, RaggedArrays arrays) {
            const Ragged paths = copy(arrays);
            const Supplied supplied(graph, {graph.resources, 1});
            std::vector<double> costs(paths.size());
            without_gil([&] {
                for (int p = 0; p < paths.size(); ++p) costs[p] = supplied.cost_of(paths[p], count(paths[p]));
            });
            return to_numpy(std::move(costs));
        });
    nb::class_<Subset>(m, "Subset")
        .def("__init__", [](Subset* self, std::vector<int> tasks, std::vector<int> numerators, int denominator,
                            bool limited, IntArray memory) {
            new (self) Subset{std::move(tasks), std::move(numerators), denominator, limited, copy(memory)};
        });
    nb::class_<Relaxation>(m, "Relaxation")
        .def("__init__", [](Relaxation* self, int loop, int second_loop, std::vector<int> elementary,
                            Array<bool> neighbours, int resources, double resource_weight) {
            const auto flags = view(neighbours);
            new (self) Relaxation{loop,      second_loop,    std::move(elementary), {flags.begin(), flags.end()},
                                  resources, resource_weight};
        });
    nb::class_<Options>(m, "Options").def(nb::init<bool, bool, bool, bool, bool, bool, bool, int, int, int>());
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
                             IntArray signatures, Midpoint& midpoint) {
            ArcBounds bounds;
            Paths paths = without_gil([&] {
                return enumerate(round, threshold, most, {view(costs), view(signatures)}, bounds, midpoint.level);
            });
            return nb::make_tuple(to_python(paths), to_python(bounds));
        });
}

}  // namespace

NB_MODULE(_kernel, m) {
    bind_data(m);
    bind_round(m);
    m.def("instruction_set", [] { return choose_filter(true).name; });
}
