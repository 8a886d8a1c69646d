// Package smps reads and writes stochastic programs in the SMPS format of Birge,
// Dempster, Gassmann, Gunn, King and Wallace (1987).
//
// A program is three files. The core is an MPS file of one scenario, the time file
// divides its rows and columns into periods, and the stoch file says which of its
// numbers are random. [ReadFiles] expands them to the deterministic equivalent, with
// a copy of a period's rows and columns for each node of the scenario tree, and
// [Write] does the reverse.
//
// The reader takes discrete INDEP, BLOCKS and SCENARIOS sections, whose values
// replace, add to or multiply the core's entries, costs, right-hand sides, ranges and
// bounds. Probabilities are used as they are written. Any other section or
// distribution is refused.
package smps
