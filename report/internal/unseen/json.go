package unseen

import (
	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/report/internal/document"
)

type figureJSON struct {
	InSample      document.Number `json:"in_sample"`
	Mean          document.Number `json:"mean"`
	StandardError document.Number `json:"standard_error"`
}

func figureOf(f analysis.Figure) figureJSON {
	return figureJSON{document.Number(f.InSample), document.Number(f.Mean), document.Number(f.StandardError)}
}

// JSON is an [analysis.OutOfSample].
type JSON struct {
	figureJSON                        // of the objective
	Wealth                figureJSON  `json:"expected_wealth"`
	PlainWealth           figureJSON  `json:"expected_wealth_uncontrolled"`
	Recourse              *figureJSON `json:"value_of_recourse,omitempty"`
	Risks                 []riskJSON  `json:"risks"`
	Paths                 int         `json:"paths"`
	PathsDrawn            int         `json:"paths_drawn"`
	Resolves              int         `json:"resolves"`
	Infeasible            int         `json:"infeasible_resolves"`
	InfeasibleProbability float64     `json:"infeasible_probability"`
}

type riskJSON struct {
	Name       string           `json:"name"`
	Time       float64          `json:"time"`
	Confidence float64          `json:"confidence"`
	Limit      document.Number  `json:"limit"`
	VaR        figureJSON       `json:"var"`
	CVaR       figureJSON       `json:"cvar"`
	Chance     figureJSON       `json:"loss_probability"`
	Status     analysis.Finding `json:"status"`
}

// JSONOf gives the figures their keys, and is nil if there are none.
func JSONOf(o *analysis.OutOfSample) *JSON {
	if o == nil {
		return nil
	}
	j := &JSON{
		figureJSON: figureOf(o.Objective), Wealth: figureOf(o.ExpectedWealth), PlainWealth: figureOf(o.PlainWealth), Risks: []riskJSON{},
		Paths: o.Paths, PathsDrawn: o.PathsDrawn, Resolves: o.Resolves, Infeasible: o.Infeasible, InfeasibleProbability: o.InfeasibleProbability,
	}
	if o.Recourse != nil {
		j.Recourse = new(figureOf(*o.Recourse))
	}
	for _, r := range o.Risks {
		j.Risks = append(j.Risks, riskJSON{r.Name, r.Time, r.Confidence, document.Number(r.Limit), figureOf(r.VaR), figureOf(r.CVaR), figureOf(r.LossProbability), r.Finding})
	}
	return j
}
