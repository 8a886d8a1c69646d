// Package mps reads and writes linear and mixed-integer programs in the MPS
// format, free or fixed.
//
// Solvers disagree on parts of the format. The reader takes these views, and
// warns where another is common:
//
//   - The first N row is the objective, unless OBJNAME names another. Other N
//     rows constrain nothing and are dropped.
//   - A right-hand side on the objective row is minus the objective's constant.
//   - Only the first set of right-hand sides, of ranges and of bounds is used.
//   - A bound, range or right-hand side of 1e20 or more is infinite.
//   - A negative upper bound, with no lower bound given, makes the lower bound
//     minus infinity.
//   - An integer column that BOUNDS does not mention is binary.
//
// The writer uses none of the disputed parts, so that every solver reads the
// same model.
package mps
