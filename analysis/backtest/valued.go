package backtest

import (
	"context"
	"slices"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// fundingRisk names the limit on the funding ratio.
const fundingRisk = "funding"

// valuedLiabilities follows liabilities that are valued on each date. As on a tree, a payment
// between two dates leaves at the later one, grown at the cash rate.
type valuedLiabilities struct {
	// stated is the case's valuation, whose times run from the first date.
	stated *tree.Valuation
	// prices is the price index, which is 1 on the first date, and due is what leaves on the date in hand.
	prices, due float64
}

// valuedIn returns nil for a case that only has cash to find, and makes no use of a value.
func valuedIn(s alm.Settings, v *tree.Valuation) *valuedLiabilities {
	if v == nil || v.Liabilities == nil {
		return nil
	}
	stream := v.Liabilities
	if s.Funding == nil && s.Objective != alm.MaxFundingRatio && len(stream.Indexed) == 0 && stream.Spread == 0 && v.Rate == nil {
		return nil
	}
	today, _ := slices.Concat(stream.Fixed, stream.Indexed).Merged().Split(0)
	return &valuedLiabilities{stated: v, prices: 1, due: today.PresentValue(func(float64) float64 { return 1 })}
}

// from returns the valuation of a date some years after the first. What is due on that date is at the time 0.
func (l *valuedLiabilities) from(elapsed float64) *tree.Valuation {
	ahead := func(flows instrument.CashFlows, scale float64) (moved instrument.CashFlows) {
		_, later := flows.Split(elapsed)
		for _, flow := range later {
			moved = append(moved, instrument.CashFlow{Time: flow.Time - elapsed, Amount: scale * flow.Amount})
		}
		return moved
	}
	stream := *l.stated.Liabilities
	stream.Fixed, stream.Indexed = append(ahead(stream.Fixed, 1), instrument.CashFlow{Amount: l.due}).Merged(), ahead(stream.Indexed, l.prices)
	return &tree.Valuation{Liabilities: &stream, Rate: l.stated.Rate, Durations: l.stated.Durations}
}

// schedule returns the dates on which a model must have cash, and always today.
func (l *valuedLiabilities) schedule(elapsed float64) []alm.Liability {
	stream, schedule := l.from(elapsed).Liabilities, []alm.Liability{{}}
	for _, flow := range slices.Concat(stream.Fixed, stream.Indexed) {
		schedule = append(schedule, alm.Liability{Date: flow.Time, Amount: flow.Amount})
	}
	return schedule
}

// advance moves to the next date, over a period in which prices are taken to rise evenly. It does nothing to nil.
func (l *valuedLiabilities) advance(from, to float64, g growth) {
	if l == nil {
		return
	}
	stream, rise := l.stated.Liabilities, 1+g.inflation
	l.prices *= rise
	l.due = stream.Fixed.Grown(from, to, g.cash) + l.prices*stream.Indexed.Grown(from, to, g.cash/rise)
}

// recordValue takes the value of the liabilities from the root of the date's tree.
func (r *replay) recordValue(t *tree.Tree) {
	if column := slices.Index(t.Factors(), "liability_value"); column >= 0 && r.valued != nil {
		r.now.LiabilityValue = max(t.FactorValues(0)[column], 0)
	}
}

// valueAtEnd values the liabilities on the last date, which has no decision and so no tree.
func (r *replay) valueAtEnd(ctx context.Context, last int) error {
	if r.valued == nil {
		return nil
	}
	market, err := r.marketOn(last)
	if err != nil || market.process == nil {
		return err
	}
	t, err := tree.Generator{Process: market.process, Dates: r.generator.Dates[:1], Paths: 1, Valuation: r.valued.from(r.elapsed(last))}.Generate(ctx)
	if err == nil {
		r.recordValue(t)
	}
	return err
}
