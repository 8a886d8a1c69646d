package calibrate

import (
	"cmp"
	"context"
	"strings"

	"github.com/recourse-alm/recourse/analysis/internal/creditfit"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree/credit"
)

// CreditOptions say what the columns of a history hold, where their headers do not.
type CreditOptions struct {
	// Quoting is that of all yields, and RatedQuoting that of the ratings' yields
	// if it differs. Either may be nil if the columns have a publisher's codes.
	Quoting, RatedQuoting *Quoting
	Rated                 []RatedColumns
}

// RatedColumns gives a rating the columns whose name or file matches a pattern, which may hold * and ?.
type RatedColumns struct {
	Rating, Pattern string
	// Spreads says that the columns hold spreads, and not yields.
	Spreads bool
}

// CreditEstimate is the credit generator's market on the last date of a history.
type CreditEstimate struct {
	// Config has Today, Curve, Rate, Ratings and Correlation. The prices of risk
	// make it expect the history's mean levels in 20 years, and are 0 for a history of under ten.
	Config credit.Config
	Sample Sample
	// Quotes are the default-free yields from which Config.Curve was built.
	Quotes Quotes
	// Methods says in a sentence how the dynamics were estimated, for the short rate and then for each rating.
	Methods  []string
	Warnings []string
}

// Credit estimates curves, mean reversions, volatilities and correlations from a history of yields and spreads.
func Credit(ctx context.Context, h History, o CreditOptions) (*CreditEstimate, error) {
	var faults fault.List
	roles, err := o.roles()
	faults.Add(err)
	files, err := h.reader()
	if faults.Add(err); faults.Err() != nil {
		return nil, faults.Err()
	}
	yields, err := files.read((*series.Series).Yields)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	fit, err := creditfit.New(yields, roles)
	if err != nil {
		return nil, err
	}
	fit.MatchLevels()
	return &CreditEstimate{fit.Config, sampleOf(fit.Used), quotesIn(fit.Curves[0], fit.Today), fit.Methods, fit.Warnings}, nil
}

func (o CreditOptions) roles() (roles quoted.Roles, err error) {
	var faults fault.List
	roles.Convention, err = o.Quoting.convention("--compounding")
	faults.Add(err)
	roles.RatedConvention, err = o.RatedQuoting.convention("--rated-compounding")
	faults.Add(err)
	for _, r := range o.Rated {
		reserved := strings.EqualFold(r.Rating, "government") || strings.EqualFold(r.Rating, "rate")
		faults.Require(r.Rating != "" && r.Pattern != "" && !reserved, "",
			"found %q for --spreads or --yields; give a rating and then a column or file, such as BBB=spreads.csv or 'A=corporate*'", r.Rating+"="+r.Pattern)
		roles.Rated = append(roles.Rated, quoted.RatedColumns(r))
	}
	return roles, faults.Err()
}
