package board

import (
	"bytes"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

type number = document.Number

type fundingJSON struct {
	Assets        float64            `json:"assets"`
	Liabilities   float64            `json:"liabilities"`
	Ratio         number             `json:"funding_ratio"`
	Floor         float64            `json:"floor"`
	Scenarios     int                `json:"scenarios"`
	Fresh         bool               `json:"fresh"`
	Method        string             `json:"method"`
	Contributions *contributionsJSON `json:"contributions"`
	// Rates and Inflation are the liabilities' own.
	Rates     *exposureJSON `json:"rates"`
	Inflation *exposureJSON `json:"inflation"`
	Present   *positionJSON `json:"present"`
	Proposed  *positionJSON `json:"proposed"`
}

type paymentJSON struct {
	Expected float64 `json:"expected"`
	BadCase  float64 `json:"bad_case"`
}

func paymentOf(s risk.Sample) paymentJSON { return paymentJSON{s.Mean().Value, badPayment(s)} }

type contributionsJSON struct {
	paymentJSON
	Dates []datedPaymentJSON `json:"dates"`
}

type datedPaymentJSON struct {
	Time float64 `json:"time"`
	paymentJSON
}

type positionJSON struct {
	Wealth    float64       `json:"wealth"`
	Ratio     number        `json:"funding_ratio"`
	EverBelow float64       `json:"ever_below_floor"`
	Dates     []dateJSON    `json:"dates"`
	Rates     *exposureJSON `json:"rates"`
	Inflation *exposureJSON `json:"inflation"`
	Stresses  []stressJSON  `json:"stresses"`
}

type dateJSON struct {
	Time        float64            `json:"time"`
	Mean        float64            `json:"mean"`
	Percentiles map[string]float64 `json:"percentiles"`
	BadCase     float64            `json:"bad_case"`
	BelowFloor  float64            `json:"below_floor"`
}

type bandJSON struct {
	PV01       float64 `json:"pv01"`
	HedgeRatio number  `json:"hedge_ratio"`
}

type exposureJSON struct {
	bandJSON
	Duration   number         `json:"duration"`
	Maturities []maturityJSON `json:"maturities"`
}

type maturityJSON struct {
	UpTo number `json:"up_to"`
	bandJSON
}

type stressJSON struct {
	Name        string  `json:"name"`
	Wealth      float64 `json:"wealth"`
	Liabilities float64 `json:"liabilities"`
	Ratio       number  `json:"funding_ratio"`
}

// JSON implements [view.View]. It is the plan's object with one more key.
func (p *pages) JSON() ([]byte, error) {
	plan, err := p.plan.JSON()
	if err != nil {
		return nil, err
	}
	more, err := view.Marshal(map[string]fundingJSON{"funding": p.keys()})
	if err != nil {
		return nil, err
	}
	open := bytes.TrimSpace(plan[:bytes.LastIndexByte(plan, '}')])
	return slices.Concat(open, []byte(","), more[1:]), nil
}

func ratioOf(wealth, owed float64) number {
	if owed <= 0 {
		return number(math.NaN())
	}
	return number(wealth / owed)
}

func (p *pages) keys() fundingJSON {
	j := fundingJSON{
		Assets: p.Assets, Liabilities: p.Liabilities, Ratio: ratioOf(p.Assets, p.Liabilities), Floor: p.Floor, Scenarios: p.Scenarios, Fresh: p.Fresh, Method: p.method(),
		Rates: p.exposureOf(p.Owed.Rates, p.Owed.Rates, p.Liabilities), Inflation: p.exposureOf(p.Owed.Inflation, p.Owed.Inflation, p.Liabilities),
		Present: p.positionOf(p.Present), Proposed: p.positionOf(p.Proposed),
	}
	if p.Contributions != nil {
		j.Contributions = &contributionsJSON{paymentJSON: paymentOf(p.Contributed)}
		for _, date := range p.Contributions {
			j.Contributions.Dates = append(j.Contributions.Dates, datedPaymentJSON{date.Time, paymentOf(date.Sample)})
		}
	}
	return j
}

func (p *pages) positionOf(q *analysis.Position) *positionJSON {
	if q == nil {
		return nil
	}
	j := &positionJSON{
		Wealth: q.Wealth, Ratio: ratioOf(q.Wealth, p.Liabilities), EverBelow: q.EverBelowFloor, Dates: []dateJSON{}, Stresses: []stressJSON{},
		Rates: p.exposureOf(q.Rates, p.Owed.Rates, q.Wealth), Inflation: p.exposureOf(q.Inflation, p.Owed.Inflation, q.Wealth),
	}
	for _, date := range q.Dates {
		percentiles := map[string]float64{}
		for k, ratio := range date.Quantiles(view.FanLevels...) {
			percentiles[percent(view.FanLevels[k])] = ratio
		}
		j.Dates = append(j.Dates, dateJSON{date.Time, date.Mean().Value, percentiles, badRatio(date.Sample), date.BelowFloor})
	}
	for k, s := range p.Stresses {
		j.Stresses = append(j.Stresses, stressJSON{s.Name, q.Stressed[k], s.Liabilities, ratioOf(q.Stressed[k], s.Liabilities)})
	}
	return j
}

func (p *pages) exposureOf(own, owed []float64, value float64) *exposureJSON {
	if p.Maturities == nil {
		return nil
	}
	band := func(own, owed float64) bandJSON { return bandJSON{own, number(hedgeRatio(own, owed))} }
	j := &exposureJSON{bandJSON: band(floats.Sum(own), floats.Sum(owed)), Duration: number(duration(own, value))}
	for k, end := range p.Maturities {
		j.Maturities = append(j.Maturities, maturityJSON{number(end), band(own[k], owed[k])})
	}
	return j
}
