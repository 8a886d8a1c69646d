package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// The optimum of the savings case, 162.49 under a CVaR limit of 15%, is known by dynamic programming.
// The rule is also followed along paths that are drawn here, apart from the program's generator.
func TestTheSavingsRuleIsNearItsKnownOptimum(t *testing.T) {
	if testing.Short() {
		t.Skip("a full fit takes several seconds")
	}
	t.Parallel()
	const optimum, limit, years, paths = 162.49, 0.15, 10, 10_000
	dir := t.TempDir()
	command := func(args ...string) []byte {
		args = append(args, testenv.Root(t, "testdata", "reference", "savings", "case.yaml"), "--set", "alm.policy=adaptive")
		stdout, stderr, code := recourse(t, dir, args...)
		if code != 0 {
			t.Fatalf("%v exits with %d: %s", args, code, stderr)
		}
		return stdout
	}
	var fitted struct {
		Objective float64
		Fresh     struct {
			Risks []struct{ CVaR struct{ Mean float64 } }
		} `json:"out_of_sample"`
	}
	if err := json.Unmarshal(command("run", "--json", "--save-policy", "rule.json"), &fitted); err != nil {
		t.Fatal(err)
	}
	if cvar := fitted.Fresh.Risks[0].CVaR.Mean; math.Abs(fitted.Objective-optimum) > 1 || cvar > 1.02*limit {
		t.Errorf("the rule gives %v with a CVaR of %v, want %v with %v", fitted.Objective, cvar, optimum, limit)
	}

	rows, random := bytes.NewBufferString("node,parent,time,probability,cash_growth,price:shares\n0,,0,1,1,100\n"), rand.New(rand.NewPCG(1, 2))
	for path := range paths {
		parent, probability, price := 0, 1.0/paths, 100.0
		for year := 1; year <= years; year++ {
			price *= 1.07 * math.Exp(0.17*random.NormFloat64()-0.17*0.17/2)
			fmt.Fprintf(rows, "%d,%d,%d,%g,1.02,%g\n", path*years+year, parent, year, probability, price)
			parent, probability = path*years+year, 1
		}
	}
	write(t, filepath.Join(dir, "paths.csv"), rows.Bytes())
	command("follow", "--policy", "rule.json", "--against", "paths.csv", "-o", "trades.csv")
	trades, err := csv.NewReader(bytes.NewReader(read(t, filepath.Join(dir, "trades.csv")))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var wealth, shortfall risk.Sample
	for _, row := range trades[len(trades)-paths:] {
		final, err := strconv.ParseFloat(row[2], 64)
		if err != nil || row[1] != "10" {
			t.Fatalf("the row %v is not one of the horizon", row)
		}
		wealth.Values, shortfall.Values = append(wealth.Values, final), append(shortfall.Values, 1-final/100/math.Pow(1.02, years))
	}
	mean, cvar := wealth.Mean(), shortfall.CVaR(0.95)
	if math.Abs(mean.Value-optimum) > 3*mean.StandardError || math.Abs(cvar.Value-limit) > 3*cvar.StandardError {
		t.Errorf("on other paths the rule gives %+v with a CVaR of %+v", mean, cvar)
	}
}
