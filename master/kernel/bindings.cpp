// The module `bnp.master._kernel`. Its Python callers validate the input; `_kernel.pyi` documents the signatures.
#include "arrays.hpp"
#include "lp/proximal.hpp"
#include "lp/simplex.hpp"
#include "search/annealing.hpp"
#include "separation/separation.hpp"

namespace bnp {
void bind_streets(nb::module_& m);  // in street_bindings.cpp
}

using namespace bnp;

namespace {

using Numbers = Array<double>;

void bind_cuts(nb::module_& m) {
    m.def("coefficients", [](int tasks, RaggedArrays sequences, const std::vector<const Subset*>& subsets) {
        Ragged paid = coefficients(tasks, copy(sequences), subsets);
        return to_numpy(paid);
    });
    m.def("path_costs", [](int tasks, RaggedArrays arc_tasks, RaggedArrays paths, Array<double> arc_costs,
                           const std::vector<const Subset*>& subsets, const std::vector<double>& costs, double enough) {
        const Sequences on_arcs{view(arc_tasks.first), view(arc_tasks.second)};
        const Sequences listed{view(paths.first), view(paths.second)};
        return to_numpy(without_gil(
            [&] { return path_costs(Penalties(tasks, subsets, costs), on_arcs, listed, view(arc_costs), enough); }));
    });
    m.def("least_memory", [](int tasks, RaggedArrays routes, const Subset& subset) {
        return to_numpy(least_memory(tasks, copy(routes), subset));
    });
    m.def("separate_rank1", [](int tasks, RaggedArrays routes, Array<double> values, int rows, double violation,
                               int most) {
        std::vector<std::tuple<std::vector<int>, std::vector<int>, int>> cuts;
        for (const auto& cut :
             without_gil([&] { return separate_rank1(tasks, copy(routes), copy(values), rows, violation, most); }))
            cuts.emplace_back(cut.tasks, cut.numerators, cut.denominator);
        return cuts;
    });
}

void bind_simplex(nb::module_& m) {
    nb::class_<Simplex>(m, "Simplex")
        .def(nb::init<>())
        .def(nb::init<const Simplex&>())
        .def("add_columns", [](Simplex& lp, Numbers table, Numbers costs) { lp.add_columns(view(table), view(costs)); })
        .def("add_rows", [](Simplex& lp, Numbers table, Numbers lower,
                            Numbers upper) { lp.add_rows(view(table), view(lower), view(upper)); })
        .def("set_lower", &Simplex::set_lower)
        .def("set_box",
             [](Simplex& lp, Numbers low, Numbers high, double most) { lp.set_box(view(low), view(high), most); })
        .def("artificials", [](const Simplex& lp) { return to_numpy(lp.artificials()); })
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

void bind_proximal(nb::module_& m) {
    m.def("proximal_step", [](RaggedArrays places, Numbers entries, Numbers costs, Numbers lower, Numbers upper,
                              Numbers centre, Numbers reach, Numbers values, int passes, double tolerance) {
        const SparseColumns columns{view(places.first), view(places.second), view(entries), view(costs)};
        const ProximalRows rows{view(lower), view(upper), view(centre), view(reach)};
        auto step = without_gil([&] { return proximal_step(columns, rows, copy(values), passes, tolerance); });
        return nb::make_tuple(to_numpy(std::move(step.values)), to_numpy(std::move(step.duals)), step.effort);
    });
}

template <class T>
Matrix<T> square(const Array<T>& array) {
    return {array.data(), array.shape(0)};
}

nb::object to_python(Tours tours) { return nb::make_tuple(to_numpy(tours.stops), to_numpy(std::move(tours.types))); }

// `VehicleType` and `Problem` only view their arrays, which the caller keeps alive.
void bind_local_search(nb::module_& m) {
    nb::class_<VehicleType>(m, "VehicleType")
        .def("__init__",
             [](VehicleType* type, Array<double> cost, double fixed_cost, int fewest, int most, Array<bool> serves) {
                 new (type) VehicleType{square(cost), fixed_cost, fewest, most, view(serves)};
             })
        .def("add_load",
             [](VehicleType& type, IntArray demand, Value capacity) {
                 type.demands.push_back(view(demand)), type.capacity.push_back(capacity);
             })
        .def("add_length",
             [](VehicleType& type, IntArray leg, Value most) { type.lengths.push_back({square(leg), most}); })
        .def("set_times", [](VehicleType& type, IntArray trip, IntArray ready, IntArray due, Value last_start,
                             Value first_end, Value longest) {
            type.times = {square(trip), ready.data(), due.data(), last_start, first_end, longest};
        });
    nb::class_<Problem>(m, "Problem")
        .def("__init__", [](Problem* problem, IntArray task, Array<double> prize, std::vector<VehicleType> types,
                            int fewest, int most, double penalty) {
            without_gil([&] { new (problem) Problem(view(task), view(prize), types, fewest, most, penalty); });
        });
    nb::class_<RoutePool>(m, "RoutePool").def(nb::init<>()).def("best", [](const RoutePool& pool, int most) {
        return to_python(pool.best(most));
    });
    nb::class_<Annealer>(m, "Annealer")
        .def(
            "__init__",
            [](Annealer* annealer, const Problem& problem, RaggedArrays start, IntArray types, double heat,
               std::int64_t effort, Word seed) {
                without_gil([&] { new (annealer) Annealer(problem, {copy(start), copy(types)}, heat, effort, seed); });
            },
            nb::keep_alive<1, 2>())
        .def("advance", &Annealer::advance, nb::call_guard<nb::gil_scoped_release>())
        .def("best", [](const Annealer& annealer) { return to_python(annealer.best); })
        .def_ro("best_cost", &Annealer::best_cost)
        .def_prop_ro("is_finished", &Annealer::is_finished);
}

}  // namespace

NB_MODULE(_kernel, m) {
    nb::module_::import_("bnp.pricing._kernel");  // it registers `Subset` and `Limits`
    bind_cuts(m);
    bind_simplex(m);
    bind_proximal(m);
    bind_local_search(m);
    bind_streets(m);
}
