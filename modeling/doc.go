// Package modeling builds linear and mixed-integer programs algebraically and
// compiles them to a sparse [Problem].
//
// A [Model] hands out variables, and takes constraints written as relations on
// expressions:
//
//	m := modeling.New("diet")
//	x := m.Var("bread", modeling.NonNegative)
//	y := m.Var("milk", modeling.Between(0, 4))
//	m.Constrain("energy", modeling.Sum(x).Add(2, y).AtLeast(10))
//	m.Minimize(modeling.Sum(x, y))
//	problem, err := m.Compile()
//
// In a stochastic program, [Model.At] tags variables and constraints with the
// tree node that owns them, which lets a structured solver follow the tree.
// A name is stored as a small integer and becomes text only when it is asked for.
package modeling
