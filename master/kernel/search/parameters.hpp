// The tuned constants of the local search. `OneIn` is the inverse of a chance.
#pragma once

namespace bnp {

// Neighbours.
constexpr int kMostNeighbours = 80;     // that are listed for a task; a ruin may need many to reach enough routes
constexpr int kSpacingNeighbours = 8;   // a street meets about six others, so this reaches past its corners
constexpr double kWaitingWeight = 0.2;  // against driving, as in Vidal and others (2013)

// Ruin. The first two are near those of Christiaens and Vanden Berghe (2020).
constexpr double kMeanRemoved = 10, kLongestString = 12;
constexpr int kLongRoute = 25;          // from this size on, a route may lose several strings
constexpr int kMostKept = 30;           // tasks in the middle of a string
constexpr int kMostRecalled = 10;       // tasks that were left out
constexpr int kWholeRouteOneIn = 40;    // fixed costs and prizes can make a route a loss as a whole
constexpr int kLongestWholeRoute = 50;  // a longer one is never put back as well as it was

// Recreate.
constexpr int kBlinkOneIn = 64;  // overlooking a position keeps the same ruin from being mended the same way
constexpr int kInsertionNeighbours = 12, kEverywhereOneIn = 16;  // beside which a task is tried, unless all are
constexpr int kNewRouteOneIn = 40;                               // the first task of a route never pays for it alone
constexpr double kReach = 1.5;    // times the way to the last neighbour: a costlier insertion makes it look further
constexpr double kReserve = 0.3;  // of its even share of the allowance: what each task to come is expected to need
constexpr int kIgnorePrizesOneIn = 3;  // tasks may pay together that do not pay alone

// Splice.
constexpr int kCutNeighbours = 8, kMostOpenings = 20;            // at which a cut is tried, and the legs of a loop
constexpr double kSpliceShare = 0.15, kStreetSpliceShare = 0.5;  // of the iterations; routes on streets cross often
constexpr double kTailAllowance = 0.7;  // of what a ruin has saved: the most that an exchange of tails may cost

// Annealing.
constexpr double kHot = 2, kCold = 0.03;               // temperatures, in usual legs
constexpr double kWindowsHot = 3, kWindowsCold = 0.1;  // windows leave fewer small steps between good solutions
constexpr double kLightShare = 0.25;                   // of the iterations, in which no route should be overloaded
constexpr double kPoolGap = 0.015;  // solutions this close to the run's best give their routes to the pool
constexpr int kJumpOneIn = 4;       // other seeds are near the last one, whose distances are in the cache
constexpr int kShakeOneIn = 8;      // ruins, after which a route gets another vehicle type
constexpr int kStepsPerEffort = 3;  // so that a unit of effort takes about as long as one of pricing
constexpr int kPeriod = 100;        // iterations between changes of the temperature and the price of load
constexpr double kFirstPrice = 4, kLeastPrice = 0.01;  // for a vehicle's worth of excess, in usual routes
constexpr double kMostPrice = 1e6;                     // in broken rules

}  // namespace bnp
