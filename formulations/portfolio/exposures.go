package portfolio

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/internal/assets"
	"github.com/recourse-alm/recourse/formulations/internal/mandate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/wording"
)

const (
	// cashName stands for the cash account in a limit, unless an asset has that name.
	cashName = "cash"
	// durationFactor starts the name of the factor that holds an asset's duration.
	durationFactor = "duration:"
)

// exposure is a limit on a weight or an exposure, resolved against the tree.
type exposure struct {
	mandate.Exposure
	// kind is "weight" or "exposure", and subject is such as "rating Baa".
	kind, subject string
	// family is what the names of like limits start with, and date is empty for all dates.
	family, date string
	unit         Unit
}

func (p *Program) resolveWeightLimits(faults *fault.List) {
	listed, grouped := map[Grouping][]string{}, map[Grouping]map[string][]int{}
	for i, w := range p.settings.WeightLimits {
		key := fmt.Sprint("weight_limits.", i)
		if grouped[w.By] == nil {
			listed[w.By], grouped[w.By] = p.groups(w.By)
		}
		known, members := listed[w.By], grouped[w.By]
		if !faults.Require(len(known) > 0, key, "no asset has a %s; give the assets one, or remove the limit", w.By) {
			continue
		}
		var dates []float64
		if w.Scope != nil {
			dates = w.Scope.Dates
		}
		applies := p.tradingStages(faults, key+".dates", dates)
		add := func(names []string) {
			e := exposure{
				Exposure: mandate.Exposure{Key: key, Min: w.Min, Max: w.Max, Applies: applies},
				kind:     "weight", subject: string(w.By) + " " + strings.Join(names, "+"), family: "weight of " + string(w.By), date: wording.Dates(dates), unit: Fraction,
			}
			for _, name := range names {
				switch {
				case members[name] != nil:
					e.Assets = append(e.Assets, members[name]...)
				case w.By == ByAsset && name == cashName:
					e.Cash = 1
				default:
					faults.Add(fault.Setting(key, "the scenarios have no %s %q; use one of %s", w.By, name, assets.Abridge(known)))
				}
			}
			slices.Sort(e.Assets)
			e.Assets = slices.Compact(e.Assets)
			e.Coefficients = slices.Repeat([]float64{1}, len(e.Assets))
			if e.Cash == 0 && e.Min <= 0 { // holdings are never below 0
				e.Min = math.Inf(-1)
			}
			if e.Cash != 0 && len(e.Assets) == 0 {
				e.subject, e.family = cashName, "weight of "+cashName
			}
			e.Name = "weight of " + e.subject
			p.exposures = append(p.exposures, e)
		}
		if names := w.names(); names != nil {
			add(names)
			continue
		}
		for _, name := range known {
			add([]string{name})
		}
	}
}

func (p *Program) resolveExposureLimits(faults *fault.List) {
	for i, l := range p.settings.ExposureLimits {
		key := fmt.Sprint("exposure_limits.", i)
		e := exposure{
			Exposure: mandate.Exposure{Key: key, Min: l.Min, Max: l.Max, Applies: p.tradingStages(faults, key+".dates", l.Dates)},
			kind:     "exposure", subject: l.Name, family: "exposure", date: wording.Dates(l.Dates), unit: Fraction,
		}
		if l.Duration {
			p.readDurations(faults, &e)
		}
		for _, name := range sortedKeys(l.Of) {
			if math.Abs(l.Of[name]) > 1 {
				e.unit = Ratio
			}
			if _, isAsset := p.places[name]; name == cashName && !isAsset {
				e.Cash = l.Of[name]
				continue
			}
			asset, err := p.Asset(key+".of."+name, name)
			if faults.Add(err); err == nil && l.Of[name] != 0 {
				e.Assets, e.Coefficients = append(e.Assets, asset), append(e.Coefficients, l.Of[name])
			}
		}
		if e.subject == "" {
			e.subject = fmt.Sprint("number ", i+1)
		}
		e.Name = "exposure " + e.subject
		p.exposures = append(p.exposures, e)
	}
}

// readDurations takes an exposure's coefficients from the tree's factors. An asset without one has no duration.
func (p *Program) readDurations(faults *fault.List, e *exposure) {
	var columns []int
	given := make([]bool, len(p.cost))
	for column, factor := range p.tree.Factors() {
		if name, ok := strings.CutPrefix(factor, durationFactor); ok {
			if asset, ok := p.places[name]; ok {
				e.Assets, columns = append(e.Assets, asset), append(columns, column)
				given[asset] = true
			}
		}
	}
	faults.Require(len(columns) > 0, e.Key+".of", "the scenarios give no durations; add a column %sNAME for each bond to the tree file, or give the coefficients by asset", durationFactor)
	var lacking []string
	for i, a := range p.tree.Assets() {
		if !given[i] && (a.Maturity > 0 || a.Rating != "") {
			lacking = append(lacking, a.Name)
		}
	}
	if len(lacking) > 0 {
		p.warnf("The scenarios give no duration for %s, so it is taken as 0. Add a column %sNAME for each bond.", assets.Abridge(lacking), durationFactor)
	}
	e.unit = Ratio
	e.At = func(node int, coefficients []float64) {
		for k, column := range columns {
			coefficients[k] = p.tree.FactorValues(node)[column]
		}
	}
}

// coefficientsAt returns an exposure's coefficients at a node, in the space of scratch if they vary.
func (e *exposure) coefficientsAt(node int, scratch *[]float64) []float64 {
	if e.At == nil {
		return e.Coefficients
	}
	*scratch = slices.Grow((*scratch)[:0], len(e.Assets))[:len(e.Assets)]
	e.At(node, *scratch)
	return *scratch
}
