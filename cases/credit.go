package cases

import (
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
)

func readCredit(v settings.Value, c *Case) {
	process, err := credit.New(readCreditConfig(v, c))
	if v.Locate(err); err != nil {
		return
	}
	if c.Generator.Process = process; c.Generator.Validate() == nil {
		for _, warning := range process.Warnings(*c.Generator) {
			v.Warnf("%s", warning)
		}
	}
}

// readCreditConfig reads the credit block. What a risk needs is required only while that risk is on.
func readCreditConfig(v settings.Value, c *Case) credit.Config {
	risks, spreads, migration := v.Key("risks"), v.Key("spreads"), v.Key("migration")
	config := credit.Config{
		Today:             c.Today,
		Curve:             readCurve(v.Key("curve").Required()),
		FreezeRate:        !risks.Key("rate").Bool(true),
		FreezeSpreads:     !risks.Key("spread").Bool(true),
		FreezeRatings:     !risks.Key("migration").Bool(true),
		RepairCorrelation: v.Key("repair_correlation").Bool(false),
	}
	config.Rate = readDynamics(requiredIf(!config.FreezeRate, v.Key("rate")), !config.FreezeRate, func(v settings.Value) settings.Value { return v })
	config.Ratings = readSpreads(spreads, config.Curve)
	config.Bonds = c.readBonds(v.Key("bonds").Required(), v.Key("conventions"), len(config.Ratings) > 0)

	migrates := !config.FreezeRatings && len(config.Ratings) > 0 &&
		slices.ContainsFunc(config.Bonds, func(b credit.Bond) bool { return b.Rating != "" })
	config.Migration, config.Ratings = readMigration(requiredIf(migrates, migration), migrates, config.Ratings)
	config.Migration.Dates = c.Generator.Dates
	if migrates && config.Migration.Diffusion && hasNarrowStage(c.Generator.Branching) {
		migration.Key("periods").Warnf("under a diffusion, later returns depend on where each issuer's process was drawn, which a stage of under %d children leaves to chance; compare seeds, branch more widely, or use independent periods", wideEnoughToDiffuse)
	}
	config.Recovery = readRecovery(requiredIf(migrates, v.Key("recovery")))

	readSpreadDynamics(spreads, !config.FreezeSpreads, config.Ratings)
	correlated := !config.FreezeSpreads && (len(config.Ratings) > 1 || len(config.Ratings) == 1 && !config.FreezeRate)
	config.Correlation = readMarketCorrelation(requiredIf(correlated, v.Key("correlation")), ratingNames(config.Ratings))
	return config
}

// wideEnoughToDiffuse is about how many children it takes to represent the distribution of a Wiener process.
const wideEnoughToDiffuse = 50

// hasNarrowStage looks at the stages that have another after them.
func hasNarrowStage(stages []tree.Branching) bool {
	return slices.ContainsFunc(stages[:max(len(stages)-1, 0)], func(b tree.Branching) bool { return b.Children() < wideEnoughToDiffuse })
}

// readDynamics reads a Hull-White process. pick takes the process's own value from each setting.
func readDynamics(v settings.Value, moves bool, pick func(settings.Value) settings.Value) credit.Dynamics {
	return credit.Dynamics{
		MeanReversion: pick(requiredIf(moves, v.Key("mean_reversion"))).Number(0),
		Volatility:    pick(requiredIf(moves, v.Key("volatility"))).Rate(0),
		PriceOfRisk:   pick(v.Key("price_of_risk")).Number(0),
	}
}

// readSpreadDynamics reads settings that are each one number for all ratings, or one for each.
func readSpreadDynamics(v settings.Value, moves bool, ratings []credit.Rating) {
	names := ratingNames(ratings)
	for k, name := range names {
		ratings[k].Dynamics = readDynamics(v, moves, func(setting settings.Value) settings.Value {
			if !setting.Exists() || setting.IsNumber() {
				return setting
			}
			entries := setting.Entries()
			for _, e := range entries {
				if other := e.Key.Text(""); !slices.Contains(names, other) {
					e.Key.Errorf("this rating has no spread; give it one, or use one of %s", strings.Join(names, ", "))
				}
			}
			if i := slices.IndexFunc(entries, func(e settings.Entry) bool { return e.Key.Text("") == name }); i >= 0 {
				return entries[i].Value
			}
			setting.Errorf("it has nothing for %s; give one number for all ratings, or one for each", name)
			return setting.Key(name)
		})
	}
}

// readMarketCorrelation reads the correlations of the short rate and the spreads.
func readMarketCorrelation(v settings.Value, ratings []string) [][]float64 {
	names := append([]string{"rate"}, ratings...)
	if !v.IsMap() || v.IsFile() || !v.Key("rate_spread").Exists() && !v.Key("spread_spread").Exists() {
		return readCorrelation(v, names)
	}
	matrix := correlation.Uniform(len(names), requiredIf(len(ratings) > 1, v.Key("spread_spread")).Share(0))
	withRate := v.Key("rate_spread").Required().Share(0)
	for k := 1; k < len(names); k++ {
		matrix[0][k], matrix[k][0] = withRate, withRate
	}
	return matrix
}

func readRecovery(v settings.Value) credit.Recovery {
	if !v.IsMap() {
		return credit.Recovery{Mean: v.Share(0)}
	}
	return credit.Recovery{
		Mean:              v.Key("mean").Required().Share(0.5),
		StandardDeviation: v.Key("standard_deviation").Share(0),
		OfMarketValue:     v.Key("of").Choice("face", "face", "market_value") == "market_value",
	}
}

func ratingNames(ratings []credit.Rating) []string {
	names := make([]string, len(ratings))
	for k, r := range ratings {
		names[k] = r.Name
	}
	return names
}
