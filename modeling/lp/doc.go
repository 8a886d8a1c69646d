// Package lp reads and writes linear and mixed-integer programs in the CPLEX LP
// format, which people can read. The writer keeps to the part of it that HiGHS, Clp
// and GLPK share. The reader takes these views:
//
//   - A row may have a constant among its terms, and a bound on each side, as in
//     "2 <= x + y <= 5". A variable that appears twice in it is added up.
//   - A bound or right-hand side of 1e20 or more is infinite.
//   - A lower bound is 0 unless it is given, even under a negative upper bound.
//   - A binary variable keeps any bounds that are tighter than 0 and 1.
//
// Quadratic terms, indicators, special ordered sets, semi-continuous variables,
// lazy constraints and several objectives are refused.
package lp
