package study

import (
	"context"
	"math"
	"strconv"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/internal/system/parallel"
	"github.com/recourse-alm/recourse/tree"
)

// statistics describe a tree at its horizon.
type statistics struct {
	// Cash and Assets give the return from today, and Factors the value.
	Cash    distribution   `json:"cash"`
	Assets  []distribution `json:"assets"`
	Factors []distribution `json:"factors"`
}

// distribution is a figure's value today, and how it is spread at the horizon.
type distribution struct {
	Name              string        `json:"name"`
	Today             report.Number `json:"today"`
	Mean              report.Number `json:"mean"`
	StandardDeviation report.Number `json:"standard_deviation"`
	Percentiles       report.Named  `json:"percentiles"`
}

// distributionOf leaves out the figures of an empty sample.
func distributionOf(name string, today float64, s risk.Sample) distribution {
	nothing := report.Number(math.NaN())
	d := distribution{Name: name, Today: report.Number(today), Mean: nothing, StandardDeviation: nothing}
	if len(s.Values) == 0 {
		return d
	}
	d.Mean, d.StandardDeviation = report.Number(s.Mean().Value), report.Number(s.StandardDeviation().Value)
	levels := []float64{0.01, 0.05, 0.5, 0.95, 0.99}
	for i, value := range s.Quantiles(levels...) {
		d.Percentiles.Add(strconv.Itoa(int(math.Round(100*levels[i]))), value)
	}
	return d
}

func measure(ctx context.Context, t *tree.Tree, threads int) (statistics, error) {
	assets, horizon := len(t.Assets()), t.Horizon()
	all := make([]distribution, assets+len(t.Factors()))
	err := parallel.Chunks(ctx, threads, len(all), 1, func(_, i, _ int) error {
		if k := i - assets; k >= 0 {
			all[i] = distributionOf(t.Factors()[k], t.FactorValues(0)[k], factorAt(t, k)(horizon))
			return nil
		}
		var returns risk.Sample // none, on an asset that costs nothing
		if t.Prices(0)[i] != 0 {
			returns = returnsAt(t, i)(horizon)
		}
		all[i] = distributionOf(t.Assets()[i].Name, t.Prices(0)[i], returns)
		return nil
	})
	account := make([]float64, t.Len())
	account[0] = 1
	for node := 1; node < t.Len(); node++ {
		account[node] = account[t.Parent(node)] * t.CashGrowth(node)
	}
	cash := sampleAt(t, horizon, func(node int) float64 { return account[node] - 1 })
	return statistics{distributionOf("cash", 1, cash), all[:assets], all[assets:]}, err
}

// returnsAt gives, for any stage, the return on an asset that is bought today
// and held, with its cash flows kept at the cash rate.
func returnsAt(t *tree.Tree, asset int) func(stage int) risk.Sample {
	paid, cost := make([]float64, t.Len()), t.Prices(0)[asset]
	for node := 1; node < t.Len(); node++ {
		paid[node] = paid[t.Parent(node)]*t.CashGrowth(node) + t.Flows(node)[asset]
	}
	return func(stage int) risk.Sample {
		return sampleAt(t, stage, func(node int) float64 { return (paid[node]+t.Prices(node)[asset])/cost - 1 })
	}
}

func factorAt(t *tree.Tree, factor int) func(stage int) risk.Sample {
	return func(stage int) risk.Sample {
		return sampleAt(t, stage, func(node int) float64 { return t.FactorValues(node)[factor] })
	}
}
