package calibrate

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

// Quoting says how yields are quoted.
type Quoting struct {
	Par         bool
	Compounding curve.Compounding
}

// curve returns the curve of some yields that are quoted in this way.
func (q Quoting) curve(maturities, yields []float64) (*curve.Curve, error) {
	if q.Par {
		return curve.FromPar(maturities, yields, int(q.Compounding))
	}
	return curve.FromZeros(maturities, yields, q.Compounding)
}

// quote returns the yield of a curve at a maturity.
func (q Quoting) quote(c *curve.Curve, maturity float64) float64 {
	if q.Par {
		return c.Par(0, maturity, int(q.Compounding))
	}
	return c.Zero(maturity, q.Compounding)
}

// CreditColumns says what the columns of a history hold, where their headers do not.
type CreditColumns struct {
	// Quoting is that of all yields, and RatedQuoting that of ratings' yields if it differs.
	Quoting, RatedQuoting *Quoting
	Rated                 []RatedColumns
}

// RatedColumns gives a rating the columns whose name or file matches a pattern, which may hold * and ?.
type RatedColumns struct {
	Rating, Pattern string
	// Spreads tells spreads from yields.
	Spreads bool
}

func (r RatedColumns) matches(c series.Column) bool {
	return slices.ContainsFunc([]string{c.Name, c.File, filepath.Base(c.File)}, func(name string) bool {
		matched, _ := filepath.Match(r.Pattern, name) // a malformed pattern can still be a plain name
		return matched || strings.EqualFold(r.Pattern, name)
	})
}

// What headers show. HQM is the US Treasury's curve of corporate bonds rated AAA to A.
var (
	treasuryCode = regexp.MustCompile(`^(H15/H15/)?RIFLGFC[MY]\d|^D?GS\d`)
	spotCode     = regexp.MustCompile(`\bSR_\d|^SVENY\d`) // the ECB's and the Federal Reserve's fitted curves
	hqmCode      = regexp.MustCompile(`^HQMCB\d`)
	ratingWord   = regexp.MustCompile(`(?i)(?:^|[^a-z0-9.])((?:a{1,3}|b{1,3}|c{1,3}|baa|ba|caa)(?:[123]|[+-]\B)?)(?:$|[^a-z0-9.])`)
	spreadWord   = regexp.MustCompile(`(?i)spread|oas`)
	yieldWord    = regexp.MustCompile(`(?i)yield`)
)

// termStructure is the columns of one curve: the default-free one, or a rating's.
type termStructure struct {
	rating  string
	spreads bool
	quoting Quoting
	// columns are in order of maturity.
	columns []series.Column
}

// sort divides the columns of a history among curves, the default-free one first.
func (cc CreditColumns) sort(s *series.Series) ([]termStructure, error) {
	var faults fault.List
	for _, r := range cc.Rated {
		faults.Require(slices.ContainsFunc(s.Columns, r.matches), "", "no column or file matches %q, given for %s; the columns are %s", r.Pattern, r.Rating, strings.Join(s.Names(), ", "))
	}
	curves := []termStructure{{}}
	for _, column := range s.Columns {
		kind, err := cc.identify(column)
		if err != nil {
			faults.Add(err)
			break // its neighbours would mostly repeat it
		}
		k := slices.IndexFunc(curves, func(t termStructure) bool { return t.rating == kind.rating })
		if k < 0 {
			k, curves = len(curves), append(curves, termStructure{})
		}
		faults.Add(curves[k].add(kind, column))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	switch {
	case len(curves[0].columns) > 0:
		return curves, nil
	case len(curves) == 2 && !curves[1].spreads && len(cc.Rated) == 0:
		return curves[1:], nil // the only curve there is, such as that of AAA governments
	}
	return nil, fault.Errorf("every column belongs to a rating; add a file of default-free yields")
}

// identify returns the curve, without columns, to which a column belongs.
func (cc CreditColumns) identify(c series.Column) (t termStructure, err error) {
	at, header := fault.Place{File: c.File, Spot: "column " + c.Name}, c.Name[strings.LastIndex(c.Name, ":")+1:]
	word := ratingWord.FindStringSubmatch(header)
	switch given := slices.IndexFunc(cc.Rated, func(r RatedColumns) bool { return r.matches(c) }); {
	case given >= 0:
		t.rating, t.spreads = cc.Rated[given].Rating, cc.Rated[given].Spreads
	case hqmCode.MatchString(header):
		t.rating = "HQM"
	case spotCode.MatchString(header): // whose letters are no rating
	case word != nil && (spreadWord.MatchString(header) || yieldWord.MatchString(header)):
		t.rating, t.spreads = word[1], spreadWord.MatchString(header)
	case word != nil:
		return t, at.Errorf("it names the rating %[1]s, but may hold spreads or yields; put one of those words in each such header, or give --spreads '%[1]s=%[2]s' or --yields '%[1]s=%[2]s'", word[1], c.Name)
	case spreadWord.MatchString(header):
		return t, at.Errorf("it holds spreads, but names no rating; give --spreads 'RATING=%s', or leave it out with --columns", c.Name)
	}
	if t.spreads {
		return t, nil
	}
	if c.Maturity == 0 {
		return t, at.Errorf("its header shows no maturity; put one such as 5y in it, give --spreads 'RATING=%s' if it holds spreads, or leave it out with --columns", c.Name)
	}
	quoting := cc.quotingOf(header, t.rating != "")
	if quoting == nil {
		return t, at.Errorf("nothing says how its yields are quoted; give --quotes par or zero, and --compounding (the ECB's spot rates are zero and continuous)")
	}
	t.quoting = *quoting
	return t, nil
}

// quotingOf prefers what the user says of these very yields, then what their publisher's code says.
func (cc CreditColumns) quotingOf(header string, rated bool) *Quoting {
	stated := cc.Quoting
	if rated {
		stated = cc.RatedQuoting
	}
	switch {
	case stated != nil:
		return stated
	case treasuryCode.MatchString(header):
		return &Quoting{Par: true, Compounding: curve.Semiannual}
	case spotCode.MatchString(header):
		return &Quoting{Compounding: curve.Continuous}
	case hqmCode.MatchString(header):
		return &Quoting{Par: strings.HasSuffix(header, "P"), Compounding: curve.Semiannual}
	}
	return cc.Quoting
}

func (t *termStructure) add(kind termStructure, c series.Column) error {
	at := fault.Place{File: c.File, Spot: "column " + c.Name}
	if len(t.columns) == 0 {
		*t = kind
	} else if other := t.columns[0]; t.spreads != kind.spreads || t.quoting != kind.quoting || other.Maturity == 0 || c.Maturity == 0 {
		return at.Errorf("it and %s are both for %s, but are quoted differently or lack a maturity; keep one with --columns", other.Name, t.name())
	}
	place, taken := slices.BinarySearchFunc(t.columns, c, func(a, b series.Column) int { return cmp.Compare(a.Maturity, b.Maturity) })
	if taken {
		return at.Errorf("it and %s are both for %s at %s; keep one with --columns, or give one to a rating with --yields", t.columns[place].Name, t.name(), units.FormatTime(c.Maturity))
	}
	t.columns = slices.Insert(t.columns, place, c)
	return nil
}

func (t *termStructure) name() string {
	return "the " + cmp.Or(t.rating, "default-free") + " curve"
}
