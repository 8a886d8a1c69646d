package quoted

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
)

// Roles says what the columns of a history of yields and spreads hold, where their headers do not.
type Roles struct {
	// Convention is that of all yields, and RatedConvention that of the ratings' yields if it differs.
	Convention, RatedConvention *Convention
	Rated                       []RatedColumns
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

// These words in a header show what its column holds.
var (
	ratingWord = regexp.MustCompile(`(?i)(?:^|[^a-z0-9.])((?:a{1,3}|b{1,3}|c{1,3}|baa|ba|caa)(?:[123]|[+-]\B)?)(?:$|[^a-z0-9.])`)
	spreadWord = regexp.MustCompile(`(?i)spread|oas`)
	yieldWord  = regexp.MustCompile(`(?i)yield`)
)

// Holds reports whether a column has yields or spreads, and not the levels of an index.
func (roles Roles) Holds(c series.Column) bool {
	return c.Maturity > 0 || spreadWord.MatchString(c.Name) || slices.ContainsFunc(roles.Rated, func(r RatedColumns) bool { return r.matches(c) })
}

// Curves divides the columns of a history among curves, the default-free one first.
func (roles Roles) Curves(s *series.Series) ([]Curve, error) {
	var faults fault.List
	for _, r := range roles.Rated {
		faults.Require(slices.ContainsFunc(s.Columns, r.matches), "", "no column or file matches %q, given for %s; the columns are %s", r.Pattern, r.Rating, strings.Join(s.Names(), ", "))
	}
	curves := []Curve{{}}
	for _, column := range s.Columns {
		kind, err := roles.identify(column)
		if err != nil {
			faults.Add(err)
			break // the other columns would mostly repeat this fault
		}
		k := slices.IndexFunc(curves, func(t Curve) bool { return t.Rating == kind.Rating })
		if k < 0 {
			k, curves = len(curves), append(curves, Curve{})
		}
		faults.Add(curves[k].add(kind, column))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	switch {
	case len(curves[0].Columns) > 0:
		return curves, nil
	case len(curves) == 2 && !curves[1].Spreads && len(roles.Rated) == 0:
		return curves[1:], nil // the only curve, such as that of AAA governments, is taken as default-free
	}
	return nil, fault.Errorf("every column belongs to a rating; add a file of default-free yields")
}

// identify returns the curve, without columns, to which a column belongs.
func (roles Roles) identify(c series.Column) (t Curve, err error) {
	header := headerOf(c)
	word := ratingWord.FindStringSubmatch(header)
	switch given := slices.IndexFunc(roles.Rated, func(r RatedColumns) bool { return r.matches(c) }); {
	case given >= 0:
		t.Rating, t.Spreads = roles.Rated[given].Rating, roles.Rated[given].Spreads
	case hqmCode.MatchString(header):
		t.Rating = "HQM"
	case spotCode.MatchString(header): // the letters of this code are not a rating
	case word != nil && (spreadWord.MatchString(header) || yieldWord.MatchString(header)):
		t.Rating, t.Spreads = word[1], spreadWord.MatchString(header)
	case word != nil:
		return t, c.Errorf("it names the rating %[1]s, but may hold spreads or yields; put one of those words in each such header, or give --spreads '%[1]s=%[2]s' or --yields '%[1]s=%[2]s'", word[1], c.Name)
	case spreadWord.MatchString(header):
		return t, c.Errorf("it holds spreads, but names no rating; give --spreads 'RATING=%s', or leave it out with --columns", c.Name)
	}
	if t.Spreads {
		return t, nil
	}
	if c.Maturity == 0 {
		return t, c.Errorf("its header shows no maturity; put one such as 5y in it, give --spreads 'RATING=%s' if it holds spreads, or leave it out with --columns", c.Name)
	}
	// What the user says of these very yields comes first, and then what their publisher's code says.
	stated := roles.Convention
	if t.Rating != "" {
		stated = roles.RatedConvention
	}
	convention := cmp.Or(stated, published(c), roles.Convention)
	if convention == nil {
		return t, ByFlags.unstated(c)
	}
	t.Convention = *convention
	return t, nil
}

// IsDefaultFree reports whether a column of yields belongs to no rating.
func (roles Roles) IsDefaultFree(c series.Column) bool {
	kind, _ := roles.identify(c) // Curves reports what is wrong with it
	return kind.Rating == ""
}
