#include "circuits.hpp"

#include <algorithm>
#include <cmath>

#include "random.hpp"

namespace bnp {

namespace {

constexpr int kMostTrials = 150;       // trades looked at for one pair of walks
constexpr double kTemperature = 0.15;  // in mean loads of a drive
constexpr int kStepsPerEffort = 2;

double excess(const Walk& walk, double load, double length) {
    return std::max(0.0, load / walk.capacity - 1) + std::max(0.0, length / walk.longest - 1);
}

void turn(Drive& drive) { std::swap(drive.tail, drive.head); }

// A walk with what it has carried and driven up to each of its points. Point `i` comes before drive `i`.
struct Measured {
    struct Point {
        int vertex;
        double load, length;
    };
    std::vector<Point> points;

    void read(const Walk& walk) {
        points.assign(1, {walk.start, 0, 0});
        for (const Drive& drive : walk.drives)
            points.push_back({drive.head, points.back().load + drive.load, points.back().length + drive.length});
    }
    double load(int from, int to) const { return std::abs(points[to].load - points[from].load); }
    double length(int from, int to) const { return std::abs(points[to].length - points[from].length); }
};

struct Meeting {
    int one, other;  // points in the two walks
};

class Trader {
  public:
    Trader(int vertices, bool either_way, Word seed)
        : either_way_(either_way), random_(seed), first_(vertices, kNone) {}

    std::int64_t search(std::vector<Walk>& best, std::int64_t effort) {
        std::vector<Walk> walks = best;
        std::vector<double> excesses;
        double total = 0, filled = 0, drives = 1;
        for (const Walk& walk : walks) {
            total += excesses.emplace_back(excess_of(walk));
            filled += std::max(one_.points.back().load / walk.capacity, one_.points.back().length / walk.longest);
            drives += count(walk.drives);
        }
        for (double least = total; least > 1e-12 && count(walks) > 1 && steps_ < effort * kStepsPerEffort;) {
            int a = random_.below(count(walks));
            if (const int again = random_.below(count(walks)); excesses[again] > excesses[a]) a = again;
            const int b = (a + 1 + random_.below(count(walks) - 1)) % count(walks);
            const double slack = -kTemperature * filled / drives * std::log(random_.uniform());
            if (!trade(walks[a], walks[b], excesses[a] + excesses[b] + slack)) continue;
            for (const int changed : {a, b}) {
                total -= excesses[changed];
                total += excesses[changed] = excess_of(walks[changed]);
            }
            if (total < least - 1e-12) least = total, best = walks;
        }
        return steps_ / kStepsPerEffort;
    }

  private:
    double excess_of(const Walk& walk) {
        one_.read(walk);
        return excess(walk, one_.points.back().load, one_.points.back().length);
    }

    // Makes the best of some random trades, if its excess is at most `allowed`.
    bool trade(Walk& one, Walk& other, double allowed) {
        reorder(random_.one_in(2) ? one : other);
        one_.read(one), other_.read(other);
        find_meetings();
        const auto whole_one = one_.points.back(), whole_other = other_.points.back();
        const int trials = std::min(kMostTrials, count(meetings_) * count(meetings_));
        steps_ += 20 + trials + count(meetings_) + 4 * (count(one.drives) + count(other.drives));
        Meeting begin{kNone, kNone}, end = begin;
        for (int trial = 0; trial < trials; ++trial) {
            Meeting from = meetings_[random_.below(count(meetings_))], to = meetings_[random_.below(count(meetings_))];
            if (std::tie(from.one, from.other) > std::tie(to.one, to.other)) std::swap(from, to);
            if (from.other > to.other && !either_way_) continue;
            const double load = other_.load(from.other, to.other) - one_.load(from.one, to.one);
            const double length = other_.length(from.other, to.other) - one_.length(from.one, to.one);
            if (load == 0 && length == 0) continue;
            const double after = excess(one, whole_one.load + load, whole_one.length + length) +
                                 excess(other, whole_other.load - load, whole_other.length - length);
            if (after < allowed) allowed = after, begin = from, end = to;
        }
        if (begin.one == kNone) return false;
        exchange(one.drives, other.drives, begin, end);
        return true;
    }

    void find_meetings() {
        meetings_.clear(), next_.clear();
        for (const auto& point : one_.points) next_.push_back(std::exchange(first_[point.vertex], count(next_)));
        for (int j = 0; j < count(other_.points); ++j)
            for (int i = first_[other_.points[j].vertex]; i != kNone; i = next_[i]) meetings_.push_back({i, j});
        for (const auto& point : one_.points) first_[point.vertex] = kNone;
    }

    void exchange(std::vector<Drive>& one, std::vector<Drive>& other, Meeting begin, Meeting end) {
        const auto [low, high] = std::minmax(begin.other, end.other);
        if (begin.other > end.other) {
            for (auto part :
                 {std::span(one).subspan(begin.one, end.one - begin.one), std::span(other).subspan(low, high - low)})
                std::ranges::reverse(part), std::ranges::for_each(part, turn);
        }
        spare_.assign(one.begin() + begin.one, one.begin() + end.one);
        one.insert(one.erase(one.begin() + begin.one, one.begin() + end.one), other.begin() + low,
                   other.begin() + high);
        other.insert(other.erase(other.begin() + low, other.begin() + high), spare_.begin(), spare_.end());
    }

    // Another walk along the same drives, by Hierholzer's method on shuffled lists. Way `2 d + 1` is drive `d` turned.
    void reorder(Walk& walk) {
        std::vector<Drive>& drives = walk.drives;
        for (int i = count(drives); i > 1; --i) std::swap(drives[i - 1], drives[random_.below(i)]);
        next_.assign(2 * drives.size(), kNone), is_done_.assign(drives.size(), false);
        for (int d = 0; d < count(drives); ++d) {
            next_[2 * d] = std::exchange(first_[drives[d].tail], 2 * d);
            if (either_way_) next_[2 * d + 1] = std::exchange(first_[drives[d].head], 2 * d + 1);
        }
        spare_.clear();
        for (int at = walk.start; first_[at] != kNone || !stack_.empty();) {
            if (const int way = first_[at]; way == kNone) {
                at = spare_.emplace_back(stack_.back()).tail;
                stack_.pop_back();
            } else if (first_[at] = next_[way]; !std::exchange(is_done_[way / 2], true)) {
                Drive& drive = stack_.emplace_back(drives[way / 2]);
                if (way % 2) turn(drive);
                at = drive.head;
            }
        }
        drives.assign(spare_.rbegin(), spare_.rend());
    }

    const bool either_way_;
    Random random_;
    std::int64_t steps_ = 0;
    Measured one_, other_;
    std::vector<Meeting> meetings_;
    std::vector<int> first_, next_;  // linked lists by vertex; all are empty between uses
    std::vector<char> is_done_;
    std::vector<Drive> spare_, stack_;
};

}  // namespace

std::int64_t share_drives(int vertices, std::vector<Walk>& walks, bool either_way, std::int64_t effort, Word seed) {
    return Trader(vertices, either_way, seed).search(walks, effort);
}

}  // namespace bnp
