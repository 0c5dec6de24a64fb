// The part of `bnp.master._kernel` that works on undirected graphs, such as street maps.
#include "arrays.hpp"
#include "search/circuits.hpp"
#include "separation/separation.hpp"

namespace bnp {

namespace {

struct Edges {
    std::vector<Edge> edges;

    Edges(IntArray ends, Array<double> flow, IntArray demand) {
        for (std::size_t e = 0; e < flow.size(); ++e)
            edges.push_back({int(view(ends)[2 * e]), int(view(ends)[2 * e + 1]), view(flow)[e], view(demand)[e]});
    }
};

template <auto search>
auto marked_sets(const Edges& map, Array<bool> is_marked, double below) {
    std::int64_t effort = 0;
    Ragged sets = without_gil([&] { return search(map.edges, view(is_marked), below, effort); });
    return std::pair(to_numpy(sets), effort);
}

auto short_borders(const Edges& map, int vertices, Value capacity, double violation, int most) {
    Ragged sets = without_gil([&] { return separate_capacity(vertices, map.edges, capacity, violation, most); });
    return to_numpy(sets);
}

auto heavy(const Edges& map, int vertices, Value capacity, double violation, int runs, Word seed) {
    std::int64_t effort = 0;
    auto sets = without_gil([&] { return heavy_sets(vertices, map.edges, capacity, violation, runs, seed, effort); });
    return std::tuple(to_numpy(sets.violated), to_numpy(sets.tight), effort);
}

auto loads(const Edges& map, Value capacity, Array<bool> inside, double violation) {
    std::int64_t effort = 0;
    Ints found = without_gil([&] { return loads_on_the_way(map.edges, capacity, view(inside), violation, effort); });
    return std::pair(to_numpy(found), effort);
}

auto share(int vertices, IntArray ends, Array<double> load, Array<double> length, RaggedArrays drives, IntArray starts,
           Array<double> limits, bool either_way, std::int64_t effort, Word seed) {
    std::vector<Walk> walks;
    Ragged given = copy(drives), shared;
    for (int w = 0; w < given.size(); ++w) {
        Walk& walk = walks.emplace_back(Walk{int(view(starts)[w]), view(limits)[2 * w], view(limits)[2 * w + 1], {}});
        for (int at = walk.start; const auto d : given[w]) {
            const int tail = std::exchange(at, int(view(ends)[2 * d] + view(ends)[2 * d + 1]) - at);
            walk.drives.push_back({tail, at, int(d), view(load)[d], view(length)[d]});
        }
    }
    effort = without_gil([&] { return share_drives(vertices, walks, either_way, effort, seed); });
    for (const Walk& walk : walks) {
        for (const Drive& drive : walk.drives) shared.items.push_back(drive.number);
        shared.close();
    }
    return std::pair(to_numpy(shared), effort);
}

}  // namespace

void bind_streets(nb::module_& m) {
    nb::class_<Edges>(m, "Edges")
        .def(nb::init<IntArray, Array<double>, IntArray>())
        .def("odd_sets", marked_sets<odd_sets>)
        .def("cut_off_sets", marked_sets<cut_off_sets>)
        .def("short_borders", short_borders)
        .def("heavy_sets", heavy)
        .def("loads_on_the_way", loads);
    m.def("share_drives", share);
}

}  // namespace bnp
