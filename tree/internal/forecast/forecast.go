// Package forecast checks and describes the forecasts and crashes of any Gaussian generator.
package forecast

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

const (
	// most bounds the forecasts, with the moves of all crashes.
	most = 500
	// shortest is the least length of a window, in years.
	shortest = 1e-7
	// implausible is the distance from the mean, in standard deviations for each
	// forecast, beyond which a slip in typing is the likelier cause.
	implausible = 4
)

// The kinds of forecast.
const (
	Level     = "level"
	Change    = "change"
	Return    = "return"
	LogReturn = "log_return"
)

// Forecast fixes what one yield or index does from one time to another.
type Forecast fields[string]

type fields[Kind ~string] = struct {
	Factor          string
	Kind            Kind
	From, To, Value float64
}

// List converts the forecasts of a public package, whose kinds have a type of their own.
func List[Public ~fields[Kind], Kind ~string](given []Public) (all []Forecast) {
	for _, public := range given {
		f := fields[Kind](public)
		all = append(all, Forecast{f.Factor, string(f.Kind), f.From, f.To, f.Value})
	}
	return all
}

// Crash is a scenario added by hand.
type Crash struct {
	Name        string
	Probability float64
	Moves       []Forecast
}

// Views are a generator's forecasts and crashes.
type Views struct {
	Forecasts []Forecast
	Crashes   []Crash
	// Classify tells whether a factor is a yield and not an index, and whether there is such a factor. Factors lists them for a message.
	Classify func(factor string) (isYield, known bool)
	Factors  []string
}

// Target returns the value that a forecast gives to a yield, or to the logarithm of an index.
func (f Forecast) Target(isYield bool) float64 {
	switch {
	case f.Kind == Return:
		return math.Log1p(f.Value)
	case f.Kind == Level && !isYield:
		return math.Log(f.Value)
	}
	return f.Value
}

// Validate reports what is wrong with each forecast and crash by itself.
func (v Views) Validate() error {
	var faults fault.List
	v.check(&faults, "forecasts.", v.Forecasts)
	count, total := len(v.Forecasts), 0.0
	for i, crash := range v.Crashes {
		key := fmt.Sprintf("crashes.%d.", i)
		count, total = count+len(crash.Moves), total+crash.Probability
		faults.Require(crash.Probability > 0 && total < 1, key+"probability", "found %g; give each crash more than 0, and less than 100%% together", crash.Probability)
		faults.Require(len(crash.Moves) > 0, key+"moves", "there are none; say what happens in the crash")
		v.check(&faults, key+"moves.", crash.Moves)
	}
	faults.Require(count <= most, "forecasts", "there are %d forecasts and crash moves; give at most %d", count, most)
	return faults.Err()
}

func (v Views) check(faults *fault.List, list string, forecasts []Forecast) {
	for i, f := range forecasts {
		key := fmt.Sprint(list, i, ".")
		faults.Require(f.From >= 0, key+"from", "found %g; give today, 0, or a later time", f.From)
		faults.Require(f.To > f.From+shortest && f.To <= years.Longest, key+"to", "found %g; give a time after the window's start, %s, and up to %dy", f.To, units.FormatTime(f.From), years.Longest)
		faults.Require(f.Kind != Level || f.From == 0, key+"from", "a level holds at one time; remove from")
		isYield, known := v.Classify(f.Factor)
		if !faults.Require(known, key+"factor", "%q is not a yield or a stock index; use one of %s", f.Factor, strings.Join(v.Factors, ", ")) {
			continue
		}
		switch key += f.Kind; {
		case isYield && (f.Kind == Level || f.Kind == Change):
			faults.Require(math.Abs(f.Value) < 1, key, "found %g; give a rate such as 4%% or 50bp", f.Value)
		case isYield:
			faults.Add(fault.Setting(key, "%s is a yield; forecast its level or its change", f.Factor))
		case f.Kind == Level:
			faults.Require(f.Value > 0 && !math.IsInf(f.Value, 0), key, "found %g; give a level above 0", f.Value)
		case f.Kind == Return:
			faults.Require(f.Value > -1 && !math.IsInf(f.Value, 0), key, "found %g; give a return above -100%%, such as -20%%", f.Value)
		case f.Kind == LogReturn:
			faults.Require(math.Abs(f.Value) < 10, key, "found %g; give a return such as -20%%", f.Value)
		default:
			faults.Add(fault.Setting(key, "%s is a stock index; forecast its return, log_return or level", f.Factor))
		}
	}
}

// RequireIndependent refuses each entry of a list that the model, or the earlier ones, already decide. It takes their covariances.
func RequireIndependent(list string, covariances [][]float64) error {
	var faults fault.List
	for k, row := range correlation.InverseCholesky(covariances) {
		key := fmt.Sprint(list, ".", k)
		if faults.Require(covariances[k][k] > 0, key, "this factor has no volatility, so it cannot be made to move; give it one, or change its drift") {
			faults.Require(row[k] != 0, key, "the entries before this one already fix its value, so it repeats or contradicts them; remove one")
		}
	}
	return faults.Err()
}

// Notes tells the forecasts and crashes in words. It takes the forecasts' covariances, and their distances from the model's means.
func (v Views) Notes(covariances [][]float64, surprises []float64) (notes []string) {
	if len(v.Forecasts) > 0 {
		distance, caution := 0.0, "" // Mahalanobis's
		for _, row := range correlation.InverseCholesky(covariances) {
			distance = math.Hypot(distance, floats.Dot(row, surprises))
		}
		if distance > implausible*math.Sqrt(float64(len(v.Forecasts))) {
			caution = ", so the moves that it implies for other factors may be extreme: check its units, and that it agrees with the correlations"
		}
		notes = append(notes, fmt.Sprintf("The forecast is that %s. That is %.1f standard deviations from what the model expects%s.", v.inWords(v.Forecasts), distance, caution))
	}
	for i, crash := range v.Crashes {
		name := ""
		if crash.Name != "" {
			name = " (" + crash.Name + ")"
		}
		notes = append(notes, fmt.Sprintf("Crash %d%s is added with probability %s: %s.", i+1, name, units.FormatRate(crash.Probability), v.inWords(crash.Moves)))
	}
	return notes
}

func (v Views) inWords(forecasts []Forecast) string {
	clauses := make([]string, len(forecasts))
	for i, f := range forecasts {
		figure, from, to := units.FormatRate(f.Value), "today", units.FormatTime(f.To)
		if f.From > 0 {
			from = units.FormatTime(f.From)
		}
		switch isYield, _ := v.Classify(f.Factor); {
		case f.Kind != Level:
			clauses[i] = fmt.Sprintf("%s has a %s of %s from %s to %s", f.Factor, strings.ReplaceAll(f.Kind, "_", " "), figure, from, to)
		case isYield:
			clauses[i] = fmt.Sprintf("%s stands at %s in %s", f.Factor, figure, to)
		default:
			clauses[i] = fmt.Sprintf("%s stands at %g in %s", f.Factor, f.Value, to)
		}
	}
	return strings.Join(clauses, ", and ")
}
