"""The engine's tolerances. Costs are in the engine's units, in which a typical arc costs from 1 to 100,000."""

NEGLIGIBLE = 1e-6
"""A reduced cost above minus this does not count as negative. Bounds allow for it."""

CONVERGED = 1e-5
"""Duals under which no reduced cost is below minus this are optimal, for reporting the LP's value."""

IN_USE = 1e-7
"""A column with a smaller value is not part of the LP's solution."""

DUAL_NOISE = 1e-10
"""A smaller dual is zero."""

FEASIBLE = 1e-6
"""A solution may miss a row by this much."""

VIOLATED = 1e-4
"""A cut must be missed by this much to be worth adding."""

SAME_VALUE = 1e-4
"""Two solves of an LP whose values differ by less have the same optimum."""

SAME_COST = 1e-3
"""Where costs have no common divisor, solutions that differ by less cost the same."""

COARSEST, FINEST = 1e-6, 1e-10
"""Whatever the units, the difference that counts as none lies between these shares of the best solution's cost."""

RELATIVE = 1e-12
"""The relative error of a sum of costs in double precision, generously."""

RAY_VALUE = 100.0
"""Farkas rays are scaled to prove infeasibility by this much, far above the other tolerances."""

RAY_PROOF = 1e-3
"""What must be left of that, after all routes are allowed for, to prove a node infeasible."""
