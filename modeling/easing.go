package modeling

// Easing is a way to loosen a problem: the rate at which some of its bounds move outwards.
type Easing struct {
	// Rows have their upper bounds raised, and their lower bounds lowered, at RowRates.
	Rows     []Row
	RowRates []float64
	// Floors have their lower bounds lowered at FloorRates.
	Floors     []Var
	FloorRates []float64
}
