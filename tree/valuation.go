package tree

import (
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// priceIndexFactor is the factor that holds the price index, which is 1 today.
const priceIndexFactor = "cpi"

// Valuation asks a [Generator] for factors that its process does not give by itself. It must not change once used.
type Valuation struct {
	// Liabilities add the factors "liability", which is what leaves at a node, and "liability_value", the
	// value there of the later payments on the node's own curve. A payment between two dates leaves at the
	// later one, grown at the cash rate. A matched tree matches them as an asset that cannot be traded.
	Liabilities *instrument.Stream
	// Rate, if not nil, values them at that annually compounded rate instead, with inflation
	// as today's curves expect it. It serves a process that has no curve.
	Rate *float64
	// ExactPayments keeps matching from touching what is paid. It is for fixed amounts on the tree's dates.
	ExactPayments bool
	// Durations adds a factor "duration:NAME" for each asset that depends on the curve.
	Durations bool

	// prepared maps each Process to its *valued, which the many small trees of a study share.
	prepared sync.Map
}

// valued is a process made ready for a valuation.
type valued struct {
	*Valuation
	process Process
	// today is nil unless the process has a curve.
	today Valuer
	// carried says that the liabilities are the last asset of process.
	carried bool
	// hedge gives the portfolio that has the liabilities' cash flows, if there is one.
	hedge func() []holding
}

// on prepares a process. A nil valuation leaves it as it is.
func (v *Valuation) on(p Process) (*valued, error) {
	if v == nil {
		return &valued{Valuation: new(Valuation), process: p}, nil
	}
	if !reflect.ValueOf(p).Comparable() {
		return v.prepare(p)
	}
	if known, ok := v.prepared.Load(p); ok {
		return known.(*valued), nil
	}
	prepared, err := v.prepare(p)
	if err == nil {
		v.prepared.Store(p, prepared)
	}
	return prepared, err
}

func (v *Valuation) prepare(p Process) (*valued, error) {
	w := &valued{Valuation: v, process: p}
	var nominal, indexed float64
	if valuer, ok := p.(Valuer); ok {
		if nominal, indexed = valuer.Discount(1); nominal > 0 {
			w.today = valuer
		}
	}
	var later *instrument.Stream
	switch l := v.Liabilities; {
	case l == nil:
	case len(l.Indexed) > 0 && indexed == 0:
		return nil, fault.Setting("liabilities.indexed", "the scenarios have no inflation for the amounts to grow with; use the economy generator with an inflation block, or give the amounts as they will be paid")
	case w.today == nil && v.Rate == nil:
		return nil, fault.Setting("liabilities.discount", "the scenarios have no curve to value the liabilities on; give a rate, such as discount: 4%%")
	case w.today != nil:
		stream := *l
		_, stream.Fixed = l.Fixed.Split(0)
		_, stream.Indexed = l.Indexed.Split(0)
		if w.carried = len(stream.Fixed)+len(stream.Indexed) > 0; w.carried {
			later, w.hedge = &stream, sync.OnceValue(func() []holding { return replicate(w.today, stream) })
		}
	}
	var err error
	if w.today != nil && (w.carried || v.Durations) {
		w.process, err = w.today.Valuing(later, v.Durations)
	}
	return w, err
}

// factors returns the names of a tree's factors, given the process's.
func (w *valued) factors(own []string) []string {
	if w.Liabilities == nil {
		return own
	}
	return slices.Concat(own, []string{liabilityFactor, valueFactor})
}

// record fills in the last two factors of a tree that has just been drawn.
func (w *valued) record(d *Data) {
	if w.Liabilities == nil {
		return
	}
	if w.carried {
		moveLastAsset(d)
	}
	index := slices.Index(d.Factors, priceIndexFactor)
	for stage, first, end := 0, 0, 1; first < end; stage++ {
		paid := paidAt(w.Liabilities, d.Times, stage)
		fixed, indexed := w.atFixedRate(d.Times[stage])
		for node := first; node < end; node++ {
			factors := line(d.Factor, node, len(d.Factors))
			own := factors[len(factors)-2:]
			if stage == 0 || !w.carried || w.ExactPayments {
				own[0] = paid(d.CashGrowth[node])
			}
			if w.Rate != nil {
				if own[1] = fixed; indexed != 0 && index >= 0 {
					own[1] += indexed * factors[index]
				}
			}
		}
		first = end
		end, _ = slices.BinarySearch(d.Parent, int32(end))
	}
}

// moveLastAsset makes the last asset's flow and price the last two factors.
func moveLastAsset(d *Data) {
	n := len(d.Assets) - 1
	for node := range d.Parent {
		price, flow, factors := line(d.Price, node, n+1), line(d.Flow, node, n+1), line(d.Factor, node, len(d.Factors))
		factors[len(factors)-2], factors[len(factors)-1] = flow[n], price[n]
		copy(line(d.Price, node, n), price)
		copy(line(d.Flow, node, n), flow)
	}
	d.Assets, d.Price, d.Flow = d.Assets[:n:n], d.Price[:n*len(d.Parent)], d.Flow[:n*len(d.Parent)]
}

// paidAt returns what leaves at a stage, given the growth of cash, where no process says so.
func paidAt(s *instrument.Stream, times []float64, stage int) func(growth float64) float64 {
	if stage == 0 {
		due, _ := slices.Concat(s.Fixed, s.Indexed).Merged().Split(0)
		return func(float64) float64 { return due.PresentValue(func(float64) float64 { return 1 }) }
	}
	from, to := times[stage-1], times[stage]
	due := s.Fixed.Between(from, to)
	return func(growth float64) float64 { return due.Grown(from, to, growth) }
}

// atFixedRate returns the value at a time of the later fixed payments, and of the indexed ones for each 1 of the price index.
func (w *valued) atFixedRate(now float64) (fixed, indexed float64) {
	if w.Rate == nil {
		return 0, 0
	}
	discount := func(t float64) float64 { return math.Pow(1+*w.Rate, now-t) }
	expectedIndex := func(t float64) float64 {
		nominal, indexed := w.today.Discount(t)
		return indexed / nominal
	}
	return instrument.Stream{Fixed: w.Liabilities.Fixed}.Value(now, discount, nil),
		instrument.Stream{Indexed: w.Liabilities.Indexed}.Value(now, nil, func(t float64) float64 { return discount(t) * expectedIndex(t) / expectedIndex(now) })
}

// Gain returns what today's value of the liabilities gains under a shift. At a fixed Rate, only inflation moves it.
func (v *Valuation) Gain(p Valuer, shift instrument.Shift) float64 {
	if v.Liabilities == nil {
		return 0
	}
	stream, discount := *v.Liabilities, p.Discount
	if v.Rate != nil {
		stream.Fixed, stream.Spread, shift.Rates = nil, 0, nil
		discount = func(t float64) (nominal, indexed float64) {
			nominal, indexed = p.Discount(t)
			return 0, indexed / nominal * math.Pow(1+*v.Rate, -t)
		}
	}
	return stream.Shifted(discount, shift) - stream.Shifted(discount, instrument.Shift{})
}

// Apply returns a tree that no process made, such as a file's, with the fixed Liabilities valued at the Rate. At a date where its
// own factor "liability" is not 0 throughout, that is what leaves, and it is valued by its expectation.
func (v *Valuation) Apply(t *Tree) (*Tree, error) {
	w, err := v.prepare(nil)
	if err != nil || v.Liabilities == nil {
		return t, err
	}
	var kept []int
	d, given := t.data, slices.Index(t.Factors(), liabilityFactor)
	d.Factors, d.Factor = nil, nil
	for k, name := range t.Factors() {
		if name != liabilityFactor && name != valueFactor {
			kept, d.Factors = append(kept, k), append(d.Factors, name)
		}
	}
	d.Factors = w.factors(d.Factors)
	for node := range t.Len() {
		for _, k := range kept {
			d.Factor = append(d.Factor, t.FactorValues(node)[k])
		}
		d.Factor = append(d.Factor, 0, 0)
	}
	own := func(node int) []float64 { return line(d.Factor, node, len(d.Factors))[len(kept):] }

	// scheduled is the part of the value, at the stage in hand, that is the same at every node.
	scheduled, _ := w.atFixedRate(d.Times[t.Horizon()])
	for stage := t.Horizon(); stage >= 0; stage-- {
		first, end := t.Stage(stage)
		random := false
		for node := first; node < end && given >= 0; node++ {
			random = random || t.FactorValues(node)[given] != 0
		}
		paid, before := paidAt(v.Liabilities, d.Times, stage), d.Times[max(stage-1, 0)]
		discount := func(time float64) float64 { return math.Pow(1+*v.Rate, before-time) }
		for node := first; node < end; node++ {
			expected := own(node)[1]
			own(node)[0], own(node)[1] = paid(t.CashGrowth(node)), scheduled+expected
			if random {
				own(node)[0] = t.FactorValues(node)[given]
				expected += own(node)[0]
			}
			if stage > 0 {
				own(t.Parent(node))[1] += t.Conditional(node) * discount(d.Times[stage]) * expected
			}
		}
		if scheduled *= discount(d.Times[stage]); !random {
			scheduled += v.Liabilities.Fixed.Between(before, d.Times[stage]).PresentValue(discount)
		}
	}
	return New(d)
}
