// The module `bnp.master._kernel`. Its Python callers validate the input; `_kernel.pyi` documents the signatures.
#include "annealing.hpp"
#include "arrays.hpp"
#include "separation.hpp"
#include "simplex.hpp"

using namespace bnp;

namespace {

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
    nb::module_::import_("bnp.pricing._kernel");  // it registers `Subset` and `Limits`
    bind_cuts(m);
    bind_simplex(m);
    bind_annealing(m);
}
