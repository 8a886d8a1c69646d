package diagnose

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/system/parallel"
	"github.com/recourse-alm/recourse/tree"
)

// Distribution is a figure's value today, and its distribution at the horizon. An asset
// that costs nothing has no return: its moments are NaN, and it has no percentiles.
type Distribution struct {
	Name                           string
	Today, Mean, StandardDeviation float64
	// Percentiles are the 1st, 5th, 50th, 95th and 99th.
	Percentiles []Percentile
}

// Percentile is the least Value that is not exceeded with a probability of Percent in 100.
type Percentile struct {
	Percent int
	Value   float64
}

func distributionOf(name string, today float64, s risk.Sample) Distribution {
	d := Distribution{Name: name, Today: today, Mean: math.NaN(), StandardDeviation: math.NaN()}
	if len(s.Values) == 0 {
		return d
	}
	d.Mean, d.StandardDeviation = s.Mean().Value, s.StandardDeviation().Value
	levels := []float64{0.01, 0.05, 0.5, 0.95, 0.99}
	for i, value := range s.Quantiles(levels...) {
		d.Percentiles = append(d.Percentiles, Percentile{int(math.Round(100 * levels[i])), value})
	}
	return d
}

func measure(ctx context.Context, t *tree.Tree, threads int) (*Statistics, error) {
	assets, horizon := len(t.Assets()), t.Horizon()
	all := make([]Distribution, assets+len(t.Factors()))
	err := parallel.Chunks(ctx, threads, len(all), 1, func(_, i, _ int) error {
		if k := i - assets; k >= 0 {
			all[i] = distributionOf(t.Factors()[k], t.FactorValues(0)[k], risk.AtStage(t, horizon, func(node int) float64 { return t.FactorValues(node)[k] }))
			return nil
		}
		var returns risk.Sample // none, on an asset that costs nothing
		if t.Sizes(0)[i] != 0 {
			returns = Returns(t, i)(horizon)
		}
		all[i] = distributionOf(t.Assets()[i].Name, t.Prices(0)[i], returns)
		return nil
	})
	account := make([]float64, t.Len())
	account[0] = 1
	for node := 1; node < t.Len(); node++ {
		account[node] = account[t.Parent(node)] * t.CashGrowth(node)
	}
	cash := risk.AtStage(t, horizon, func(node int) float64 { return account[node] - 1 })
	return &Statistics{Cash: distributionOf("cash", 1, cash), Assets: all[:assets:assets], Factors: all[assets:]}, err
}

// Returns gives, for any stage, the return on an asset that is bought today
// and held, with its cash flows kept at the cash rate. That on a swap is its gain over its notional.
func Returns(t *tree.Tree, asset int) func(stage int) risk.Sample {
	paid, cost, size := make([]float64, t.Len()), t.Prices(0)[asset], t.Sizes(0)[asset]
	for node := 1; node < t.Len(); node++ {
		paid[node] = paid[t.Parent(node)]*t.CashGrowth(node) + t.Flows(node)[asset]
	}
	return func(stage int) risk.Sample {
		return risk.AtStage(t, stage, func(node int) float64 { return (paid[node]+t.Prices(node)[asset])/size - cost/size })
	}
}
