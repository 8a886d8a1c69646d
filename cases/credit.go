package cases

import (
	"maps"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
)

func readCredit(v settings.Value, c *Case) { c.addCredit(v, "credit", credit.Config{}) }

// addCredit reads the keys that the credit and economy blocks share into what has been read of the rest, and sets the process.
func (c *Case) addCredit(v settings.Value, block string, config credit.Config) {
	process, err := credit.New(readCreditConfig(v, c, config))
	if v.Locate(err); err != nil {
		return
	}
	if c.Generator.Process, c.Generator.Stresses = process, process.Crashes(); c.Generator.Validate() == nil {
		for _, warning := range process.Warnings(*c.Generator) {
			v.Warnf("%s", strings.ReplaceAll(warning, "scenarios.credit.", "scenarios."+block+"."))
		}
	}
}

// readCreditConfig requires what a risk needs only while that risk is on.
func readCreditConfig(v settings.Value, c *Case, config credit.Config) credit.Config {
	risks, spreads, migration := v.Key("risks"), v.Key("spreads"), v.Key("migration")
	config.Today, config.Curve = c.Today, readCurve(v.Key("curve").Required())
	config.FreezeRate = !risks.Key("rate").Bool(true)
	config.FreezeSpreads = !risks.Key("spread").Bool(true)
	config.FreezeRatings = !risks.Key("migration").Bool(true)
	config.RepairCorrelation = v.Key("repair_correlation").Bool(false)
	config.Rate, config.MoreRates = readRateFactors(requiredIf(!config.FreezeRate, v.Key("rate")), !config.FreezeRate)
	config.Ratings = readSpreads(spreads, config.Curve)
	requiredIf(len(config.Indices)+len(config.Funds)+len(config.Swaps) == 0, v.Key("bonds"))
	config.Bonds = c.readBonds(v, v.Key("conventions"), bondMarket{c.Today, config.Curve, config.Ratings})

	migrates := !config.FreezeRatings && len(config.Ratings) > 0 &&
		(slices.ContainsFunc(config.Bonds, func(b credit.Bond) bool { return b.Rating != "" }) ||
			slices.ContainsFunc(config.Funds, func(f credit.Fund) bool { return f.Rating != "" }))
	config.Migration, config.Ratings = readMigration(requiredIf(migrates, migration), migrates, config.Ratings)
	config.Migration.Dates = c.Generator.Dates
	if migrates && config.Migration.Diffusion && hasNarrowStage(c.Generator.Branching) {
		migration.Key("periods").Warnf("under a diffusion, later returns depend on where each issuer's process was drawn, which a stage of under %d children leaves to chance; compare seeds, branch more widely, or use independent periods", wideEnoughToDiffuse)
	}
	config.Recovery = readRecovery(requiredIf(migrates, v.Key("recovery")))

	readSpreadDynamics(spreads, !config.FreezeSpreads, config.Ratings)
	config.Correlation = readMarketCorrelation(requiredIf(movingFactors(&config) > 1, v.Key("correlation")), &config)
	return config
}

// readRateFactors reads one factor of the short rate, or a list of them.
func readRateFactors(v settings.Value, moves bool) (first credit.Dynamics, more []credit.Dynamics) {
	if !v.IsList() {
		return readOwnDynamics(v, moves), nil
	}
	for _, item := range v.Items() {
		more = append(more, readOwnDynamics(item, moves))
	}
	if len(more) == 0 {
		v.Errorf("the list is empty; give a factor, such as {mean_reversion: 0.1, volatility: 80bp}")
		return first, nil
	}
	return more[0], more[1:]
}

// movingFactors counts those whose risk is on.
func movingFactors(c *credit.Config) int {
	count := len(c.Factors())
	if c.FreezeRate {
		count -= 1 + len(c.MoreRates)
	}
	if c.FreezeSpreads {
		count -= len(c.Ratings)
	}
	return count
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

func readOwnDynamics(v settings.Value, moves bool) credit.Dynamics {
	return readDynamics(v, moves, func(v settings.Value) settings.Value { return v })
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

// readMarketCorrelation reads any of the usual forms, or else the correlations that are not 0.
func readMarketCorrelation(v settings.Value, c *credit.Config) [][]float64 {
	names := c.Factors()
	if !v.IsMap() || v.IsFile() || !v.Key("rate_spread").Exists() && !v.Key("spread_spread").Exists() && !v.Key("pairs").Exists() {
		return readCorrelation(v, names)
	}
	matrix := correlation.Uniform(len(names), 0)
	set := func(first, second []int, rho float64) {
		for _, i := range first {
			for _, j := range second {
				if i != j {
					matrix[i][j], matrix[j][i] = rho, rho
				}
			}
		}
	}
	places := map[string][]int{}
	for i, name := range names {
		if i <= len(c.MoreRates) {
			places["rates"] = append(places["rates"], i)
		} else if i <= len(c.MoreRates)+len(c.Ratings) {
			places["spreads"] = append(places["spreads"], i)
		}
		places[name] = []int{i}
	}
	pairs := v.Key("pairs")
	set(places["spreads"], places["spreads"], requiredIf(len(c.Ratings) > 1, v.Key("spread_spread")).Share(0))
	set(places["rates"], places["spreads"], requiredIf(!pairs.Exists(), v.Key("rate_spread")).Share(0))
	for _, pair := range pairs.Items() {
		parts := pair.Items()
		if len(parts) != 3 {
			pair.Errorf("it is not two factors and their correlation; give a list such as [shares, spreads, -0.5]")
			pair.Skip()
			continue
		}
		known := slices.Sorted(maps.Keys(places))
		first, second := places[parts[0].Choice(names[0], known...)], places[parts[1].Choice(names[len(names)-1], known...)]
		if set(first, second, parts[2].Share(0)); len(first) == 1 && parts[0].Text("") == parts[1].Text("") {
			pair.Errorf("it names one factor twice; give two")
		}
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
