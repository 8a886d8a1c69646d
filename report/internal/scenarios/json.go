package scenarios

import (
	"strconv"

	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/analysis/diagnose/martingale"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/solvers"
)

type scenariosJSON struct {
	Status         solvers.Status     `json:"status"`
	Tree           view.TreeJSON      `json:"tree"`
	Cash           distributionJSON   `json:"cash"`
	Assets         []distributionJSON `json:"assets"`
	Factors        []distributionJSON `json:"factors"`
	Holdings       *holdingsJSON      `json:"holdings,omitempty"`
	MartingaleTest *testJSON          `json:"martingale_test,omitempty"`
	Martingale     []martingale.Row   `json:"martingale,omitempty"`
	view.WorkJSON
	// Size hides the key of WorkJSON, since there is no model.
	Size *struct{} `json:"size,omitempty"`
}

type distributionJSON struct {
	Name              string          `json:"name"`
	Today             document.Number `json:"today"`
	Mean              document.Number `json:"mean"`
	StandardDeviation document.Number `json:"standard_deviation"`
	Percentiles       document.Named  `json:"percentiles"`
}

type holdingsJSON struct {
	Value float64    `json:"value"`
	Risk  []lossJSON `json:"risk"`
}

type lossJSON struct {
	Time       float64         `json:"time"`
	Confidence float64         `json:"confidence"`
	MeanLoss   float64         `json:"mean_loss"`
	VaR        float64         `json:"var"`
	CVaR       float64         `json:"cvar"`
	VaRError   document.Number `json:"var_standard_error"`
	CVaRError  document.Number `json:"cvar_standard_error"`
}

type testJSON struct {
	Passed    bool    `json:"passed"`
	Paths     int     `json:"paths"`
	Worst     float64 `json:"worst"`
	Threshold float64 `json:"threshold"`
}

// JSON implements [view.View].
func (v *View) JSON() ([]byte, error) {
	j := scenariosJSON{
		Status: v.Status, Tree: view.TreeOf(v.Tree), WorkJSON: view.OutcomeOf(&v.Outcome).WorkJSON,
		Cash: distributionsJSON(v.Cash)[0], Assets: distributionsJSON(v.Assets...), Factors: distributionsJSON(v.Factors...),
	}
	if h := v.Holdings; h != nil {
		j.Holdings = &holdingsJSON{Value: h.Value}
		for _, l := range h.Losses {
			j.Holdings.Risk = append(j.Holdings.Risk, lossJSON{
				l.Time, l.Confidence, l.Mean, l.VaR.Value, l.CVaR.Value, document.Number(l.VaR.StandardError), document.Number(l.CVaR.StandardError),
			})
		}
	}
	if test := v.Martingale; test != nil {
		j.MartingaleTest, j.Martingale = &testJSON{test.Passed(), test.Paths, test.Worst.StandardErrors, test.Threshold}, test.Rows
	}
	return view.Marshal(j)
}

func distributionsJSON(all ...diagnose.Distribution) []distributionJSON {
	list := make([]distributionJSON, len(all))
	for i, d := range all {
		list[i] = distributionJSON{d.Name, document.Number(d.Today), document.Number(d.Mean), document.Number(d.StandardDeviation), nil}
		for _, p := range d.Percentiles {
			list[i].Percentiles.Add(strconv.Itoa(p.Percent), p.Value)
		}
	}
	return list
}
