// The searches on the borders of vertex sets in a street map.
#include <map>

#include "random.hpp"
#include "street_flow.hpp"

namespace bnp {

namespace {

constexpr int kMostSets = 600, kSetsPerRun = 8;
constexpr double kMostSlack = 0.9;    // of a tight set's border
constexpr double kSlackWeight = 0.3;  // in vehicles left empty, for ranking tight sets
constexpr int kJumpOneIn = 8;         // how often a set takes in a vertex that it does not touch

// How near a set is to violating its capacity cut.
struct Measures {
    double slack, spare;  // the flow on the border beyond what is needed; the share of a vehicle left empty
    Value vehicles;
};

Measures measure(const StreetFlow& flow, Value capacity) {
    double border = 0;
    Value demand = 0;
    for (const Edge& edge : flow.edges) {
        const bool one = flow.is_target[edge.one], other = flow.is_target[edge.other];
        border += one != other ? edge.flow : 0;
        demand += one || other ? edge.demand : 0;
    }
    const Value vehicles = (demand + capacity - 1) / capacity;
    return {border - 2 * double(vehicles), double(vehicles) - double(demand) / double(capacity), vehicles};
}

// The vertex that the set takes in next: of a few random neighbours, the one farthest from vertex 0.
int pierced(const StreetFlow& flow, int choices, Random& random) {
    std::vector<int> rim;
    const bool jumps = random.one_in(kJumpOneIn);
    for (const int v : std::span(flow.reached).subspan(1))
        if (jumps || std::ranges::any_of(flow.out[v], [&](int arc) { return flow.is_target[flow.head(arc)]; }))
            rim.push_back(v);
    if (rim.empty()) rim.assign(flow.reached.begin() + 1, flow.reached.end());
    int position = 0;
    while (choices--) position = std::max(position, random.below(count(rim)));
    return rim[position];
}

}  // namespace

Ragged first_sets(RankedSets& ranked, int most) {
    std::ranges::stable_sort(ranked, {}, &RankedSets::value_type::first);
    Ragged sets;
    for (int i = 0; i < std::min(most, count(ranked)); ++i) sets.append(*ranked[i].second);
    return sets;
}

// A least odd cut is that of an edge in a Gomory-Hu tree, which is built for each component as by Gusfield (1990).
Ragged odd_sets(const std::vector<Edge>& edges, std::span<const bool> is_odd, double below, std::int64_t& effort) {
    const int vertices = count(is_odd);
    StreetFlow flow(vertices, edges);
    Ragged sets;
    std::vector<int> parent(vertices, kNone);
    std::vector<double> weight(vertices, kInfinity);
    const auto offer = [&](const std::vector<int>& set) {
        const bool has_odd_size = std::ranges::count_if(set, [&](int v) { return is_odd[v]; }) % 2;
        if (has_odd_size) sets.append(set);
        return has_odd_size;
    };
    for (int root = 0; root < vertices; ++root) {
        if (parent[root] != kNone || !is_odd[root]) continue;
        flow.clear(), flow.cuts_below(root, kInfinity);
        const std::vector<int> part = flow.reached;
        for (const int v : part) parent[v] = root;
        if (offer(part)) continue;
        for (const int v : std::span(part).subspan(1)) {
            const int above = parent[v];
            flow.clear(), flow.is_target[above] = true, flow.cuts_below(v, kInfinity);
            weight[v] = flow.value;
            for (const int other : flow.reached)
                if (other != v && other != root && parent[other] == above) parent[other] = v;
            if (above != root && flow.is_reached(parent[above])) {
                parent[v] = std::exchange(parent[above], v);
                std::swap(weight[v], weight[above]);
            }
        }
        std::map<int, std::vector<int>> children;
        for (const int v : std::span(part).subspan(1)) children[parent[v]].push_back(v);
        for (const int v : part) {
            if (weight[v] >= below) continue;
            std::vector<int> subtree{v};
            for (int i = 0; i < count(subtree); ++i)
                for (const int child : children[subtree[i]]) subtree.push_back(child);
            offer(subtree);
        }
    }
    effort += flow.steps;
    return sets;
}

Ragged cut_off_sets(const std::vector<Edge>& edges, std::span<const bool> is_needed, double below,
                    std::int64_t& effort) {
    StreetFlow flow(count(is_needed), edges);
    std::vector<char> is_open(is_needed.begin(), is_needed.end());
    std::vector<int> joined{0};  // no set that is left to find holds one of these
    Ragged sets;
    for (int v = 1; v < count(is_open); ++v) {
        if (!is_open[v]) continue;
        flow.clear();
        for (const int target : joined) flow.is_target[target] = true;
        if (flow.cuts_below(v, below)) {
            sets.append(flow.reached);
            for (const int covered : flow.reached) is_open[covered] = false;
        } else {
            joined.push_back(v);
        }
    }
    effort += flow.steps;
    return sets;
}

HeavySets heavy_sets(int vertices, const std::vector<Edge>& edges, Value capacity, double least_violation, int runs,
                     Word seed, std::int64_t& effort) {
    StreetFlow flow(vertices, edges);
    Random random(seed);
    std::map<std::vector<int>, Measures> found;
    for (int run = 0; run < runs && vertices > 1; ++run) {
        flow.clear();
        for (int v = 1 + random.below(vertices - 1);; v = pierced(flow, 1 + run % 3, random)) {
            flow.is_target[v] = true, flow.cuts_below(0, kInfinity);
            for (int w = 0; w < vertices; ++w) flow.is_target[w] = !flow.is_reached(w);
            flow.steps += count(edges);
            if (const Measures set = measure(flow, capacity); set.vehicles > 0 && set.slack < kMostSlack)
                found.emplace(flow.unreached(), set), flow.steps += vertices;
            if (count(flow.reached) == 1) break;
        }
    }
    effort += flow.steps;

    RankedSets violated, tight;
    for (const auto& [set, each] : found) {
        if (each.slack < -least_violation)
            violated.emplace_back(each.slack + 1e-4 * count(set), &set);
        else
            tight.emplace_back(each.spare + kSlackWeight * each.slack, &set);
    }
    std::ranges::stable_sort(tight, {}, &RankedSets::value_type::first);
    std::map<Value, int> fuller;
    for (auto& [rank, set] : tight) rank = fuller[found[*set].vehicles]++;
    const int most = std::min(kMostSets, kSetsPerRun * runs);
    return {first_sets(violated, most), first_sets(tight, most)};
}

}  // namespace bnp
