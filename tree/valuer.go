package tree

import "github.com/recourse-alm/recourse/tree/instrument"

// Valuer is a process that can value what it was not built to trade, and its own assets in other markets than today's.
type Valuer interface {
	Process
	// Discount returns the value today of 1 paid at a time, and of 1 that grows with the price index
	// until then. The first is 0 if there is no curve, and the second if there is no price index.
	Discount(t float64) (nominal, indexed float64)
	// Revalue returns today's price of each asset after a shift, with each bond's own spread held.
	Revalue(shift instrument.Shift) []float64
	// Valuing returns a process that draws the same scenarios and values more in them.
	//
	// A stream that is not nil becomes one more asset, the last. It is priced, pays and is expected as a
	// default-free bond with those cash flows would, but that its figures may be below 0. All its payments are after today.
	//
	// With durations, each asset that depends on the curve adds a factor "duration:NAME": the share of its value
	// that it loses for each unit that is added to all continuously compounded rates, or 0 once it is gone.
	Valuing(stream *instrument.Stream, durations bool) (Process, error)
}
