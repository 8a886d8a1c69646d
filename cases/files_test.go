package cases

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/tree/credit"
)

// trial is a case of testdata/files, with one of its files replaced and some settings overridden.
type trial struct {
	name, file, text string
	set              []string
}

func (tr trial) load(t *testing.T) (*Case, error) {
	t.Helper()
	folder, name, _ := strings.Cut(tr.name, "/")
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "files", folder))); err != nil {
		t.Fatal(err)
	}
	if tr.file != "" {
		if err := os.WriteFile(filepath.Join(dir, tr.file), []byte(tr.text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if name == "" {
		name = "case.yaml"
	}
	return Load(t.Context(), filepath.Join(dir, name), tr.set...)
}

func (tr trial) read(t *testing.T) *Case {
	t.Helper()
	c, err := tr.load(t)
	if err != nil {
		t.Fatalf("%v: %v", tr, err)
	}
	return c
}

func figure(c *Case, name string) float64 {
	if i := slices.IndexFunc(c.Figures(), func(f Figure) bool { return f.Name == name }); i >= 0 {
		return c.Figures()[i].Value
	}
	return math.NaN()
}

func holdings(text string, set ...string) trial { return trial{"book", "holdings.csv", text, set} }

func liabilities(text string, set ...string) trial {
	return trial{"book", "liabilities.csv", text, set}
}

func TestFiguresOfFilesAsPeopleHoldThem(t *testing.T) {
	const held, due = 361_593, 3650.75
	for _, c := range []struct {
		trial
		figure       string
		want, within float64
	}{
		{trial{name: "book"}, "Holdings", held, 1},
		{trial{name: "nominal-as-units"}, "Holdings", 7_064_781, 1},
		{holdings("Who,How much\nNAME,MARKETVALUE\nAlpha 2003,500\nBeta 2004,7"), "Holdings", 507, 1e-9},
		{holdings("Name,Nominal\nAlpha 2003,120050\nBeta 2004,1525\nGamma 2005,230000"), "Holdings", held, 1},
		{holdings("Face ('000),Bond\n100,alpha 2003\n20.05,Alpha 2003\n1.525,Beta 2004\n230,Gamma 2005"), "Holdings", held, 1},
		{holdings("Name,Market value (EUR)\nAlpha 2003,120600\nBeta 2004,1590\nGamma 2005,239400\nCash,77"), "Holdings", 361_590, 1e-6},
		{holdings("Name,Position,Value,Book value\nAlpha 2003,120050,120600,1\nBeta 2004,1525,1590,1"), "Holdings", 122_190, 1e-6},
		{holdings("Name,Quantity,Market value\nAlpha 2003,1200,119000"), "Face amount", 120_000, 1e-6},
		{holdings("Name,Mine\nAlpha 2003,1200"), "Face amount", 120_000, 1e-6},
		{holdings("Name,Amount (EUR)\nAlpha 2003,500\nBeta 2004,-\nGamma 2005,7\n,507"), "Holdings", 507, 1e-9},
		{holdings("Titre;Valeur de marché (en milliers d'euros)\nAlpha 2003;1,5\nBeta 2004;2\nTotal général;3,5"), "Holdings", 3500, 1e-9},
		{holdings("Name;Nominalbetrag in Tausend\nAlpha 2003;120\nSumme;120"), "Face amount", 120_000, 1e-6},
		{liabilities("Datum;Betrag (Millionen EUR)\n31. Dez 2001;1,5\n30 juin 2002;2"), "Liabilities", 3.5e6, 0},
		{liabilities("date,amount\n2001-12-31,2\n\nAll amounts in EUR thousands"), "Liabilities", 2000, 0},
		{liabilities("date,amount\ndate,EUR '000\n2001-12-31,2"), "Liabilities", 2000, 0},
		{liabilities("date,amount,unit\n2001-12-31,2,$m"), "Liabilities", 2e6, 0},
		{liabilities("date,amount,Real,PV of payments,Inflation\n2001-12-31,20,19,18,2%"), "Liabilities", 20, 0},
		{liabilities("date,cashflow\n2001-12-31,9\n2002-06-30,-2"), "Liabilities", 7, 0},
		{liabilities("Date,2001-12-31,2002-06-30\nBenefits,10,20"), "Liabilities", 30, 0},
		{trial{"book", "curve.csv", "Laufzeit in Monaten;Zins in Prozent\n12;0,5\n24;N/A\n36;3", []string{"scenarios.credit.curve.compounding=annual"}}, "Curve", 0.005, 1e-12},
		{holdings("Name,% of fund\nAlpha 2003,33\nGamma 2005,57\ncash,10", "alm.holdings_total=1000"), "Holdings", 900, 1e-9},
		{holdings("Name,Exposure\nAlpha 2003,500", "alm.holdings_as=value"), "Holdings", 500, 1e-9},
		{holdings("", "alm.holdings={Beta 2004: 700}", "alm.holdings_as=face"), "Face amount", 700, 1e-9},
		{liabilities("date,Amount (EUR thousands)\n2001-12-31,1.2505\n2002-06-30,2.40025"), "Liabilities", due, 1e-9},
		{liabilities("date,amount\n2001-12-31,1000\n2001-12-31,250.50\n2002-06-30,2400.25"), "Liabilities", due, 1e-9},
		{liabilities("date,cashflow\n2001-12-31,-1250.50\n2002-06-30,(2400.25)", "alm.liabilities.outflows=negative"), "Liabilities", due, 1e-9},
		{trial{"book", "curve.csv", "1,400", []string{"scenarios.credit.curve={zero: {file: curve.csv, scale: 0.0001}, compounding: annual}"}}, "Curve", 0.04, 1e-12},
		{liabilities("EUR m,Amount\n2001-12-31,2"), "Liabilities", 2e6, 0},
		{trial{name: "regulator-curve"}, "Curve", 0.02, 1e-12},
		{trial{name: "regulator-curve/letters.yaml"}, "Curve", 0.02, 1e-12},
		{trial{name: "regulator-curve/drops-row.yaml"}, "Curve", 0.02, 1e-12},
		{trial{"book", "curve.csv", "term,zero,par\n1,9%,4%", []string{"scenarios.credit.curve.compounding=annual"}}, "Curve", 0.04, 1e-12},
		// A bond at par yields its coupon, and its modified duration is the annuity.
		{trial{"nominal-as-units", "bonds.csv", "Name,Clean Price,Maturity Date,Cpn\nXA01,100,2035-12-18,5%\nXA02,100,2035-12-18,5%", []string{"scenarios.credit.conventions={frequency: 1}"}}, "Yield", 0.05, 1e-9},
		{trial{"nominal-as-units", "bonds.csv", "Name,ISIN,Price,Maturity,Coupon\nx,XA01,100,2035-12-18,5\ny,XA02,100,2035-12-18,5", []string{"scenarios.credit.conventions.frequency=1"}}, "Duration", (1 - math.Pow(1.05, -10)) / 0.05, 1e-7},
	} {
		if got := figure(c.read(t), c.figure); !(math.Abs(got-c.want) <= c.within) {
			t.Errorf("%v: %s is %v, want %v", c.trial, c.figure, got, c.want)
		}
	}
}

func TestDoubtfulFilesAreRefusedWithTheRemedy(t *testing.T) {
	bond := func(header, value string) trial {
		return trial{"floater-as-fixed", "bonds.csv", fmt.Sprintf("Name,Maturity,Coupon,%s\nXA04,5y,1%%,%s\nB,5y,1%%,", header, value), nil}
	}
	for want, trials := range map[string][]trial{
		"line 1, column B": {holdings("Alpha 2003,1.2k\nBeta 2004,15.25")},
		"holdings_total":   {holdings("Name,Weight\nAlpha 2003,0.33\nGamma 2005,0.67")},
		"holdings_as":      {holdings("Name,Book value\nAlpha 2003,5"), holdings("Name,Units,Market Value\nAlpha 2003,120000,120600"), holdings("Alpha 2003,tbd\nBeta 2004,1")},
		"outflows":         {liabilities("date,amount\n2001-12-31,-1\n2002-06-30,(2)"), liabilities("date,Net cash flow\n2001-12-31,9\n2002-06-30,-2")},
		"line 3,":          {liabilities("time,amount\n1,1\n-0.7,1\n0.5,1")},
		"scale: 100":       {liabilities("date,Amount (x100)\n2001-12-31,1")},
		"Expenses":         {liabilities("date,amount,Expenses\n2001-12-31,1,2")},
		"ignore: [":        {bond("Callable", "Yes"), bond("Security Type", "Inflation Linked"), bond("Factor", "0.8"), bond("PUTDATE", "2027-01-01")},
		"not converted":    {bond("Ccy", "EUR\nC,5y,1%,USD"), bond("Moneda", "EUR\nC,5y,1%,USD"), holdings("Name,Value (USD),Currency\nAlpha 2003,5,EUR")},
		"as A, BBB, BB":    {{name: "matrix-order"}},
		"set not_rated":    {{name: "matrix-no-nr", set: []string{"scenarios.credit.migration.not_rated=null"}}},
		"index.rescale":    {{name: "etf-holdings", set: []string{"tracking.index.weights.where={ISIN: XA01}"}}},
	} {
		for _, tr := range trials {
			if _, err := tr.load(t); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%v: got %v, want %q", tr, err, want)
			}
		}
	}
	bond("Callable", "No").read(t)
	bond("Callable", "Make whole").read(t)
	bond("Inflation beta", "0.2").read(t)
	bond("Ccy", "EUR\nC,5y,1%,Euro").read(t)
	trial{"floater-as-fixed", "bonds.csv", "Name,Maturity,Coupon,Issue Date,Last Coupon Date\nXA04,2035-02-01,1%,03/04/2015,2025-08-04", nil}.read(t)
	bond("Yield to Call (%)", "4").read(t)
}

func TestWarningsOfWhatWasAssumed(t *testing.T) {
	for want, tr := range map[string]trial{
		"read as 5% to 24%":       {"book", "curve.csv", "maturity,yield\n0.5,0.05\n10,0.24", nil},
		"under the key zero":      {"book", "curve.csv", "maturity,Spot rate\n0.5,4%\n10,5%", nil},
		"is read as units":        holdings("Name,Quantity\nAlpha 2003,5"),
		"is read as 20%":          {"floater-as-fixed", "bonds.csv", "ISIN,Maturity,Coupon\nXA04,5y,0.2", nil},
		"look like months":        {"book", "curve.csv", "maturity,yield\n6,4%\n12,4%\n24,5%", nil},
		"an issuer of its own":    {"floater-as-fixed", "bonds.csv", "name,issuer,sector,maturity,coupon\nXA04,Mills,x,2,0\nB,Mills Co. Ltd.,y,2,0", nil},
		"only the first table":    {name: "stacked-blocks"},
		"are scaled to 100%":      {name: "etf-holdings", set: []string{"tracking.index.weights.skip=2"}},
		"are taken as one issuer": {"book", "bonds.csv", "name,issuer,rating,maturity,coupon\nAlpha 2003,Gamma Mills,A,2,0\nBeta 2004,GAMMA MILLS,A,2,0\nGamma 2005,Gamma Mills Inc.,A,2,0", nil},
	} {
		c := tr.read(t)
		if got := strings.Join(c.Warnings, "\n"); !strings.Contains(got, want) {
			t.Errorf("%v: got %s, want %q", tr, got, want)
		}
		if tr.name == "book" && tr.file == "bonds.csv" && slices.ContainsFunc(c.book.bonds, func(b credit.Bond) bool { return b.Issuer != "Gamma Mills" }) {
			t.Errorf("got %v, want one issuer", c.book.bonds)
		}
	}
}

func TestAFundsDownloadIsTheBondsAndTheIndex(t *testing.T) {
	for weights, want := range map[string]float64{"{file: bonds.csv, columns: [ISIN, Weight (%)]}": 0.5, "{file: bonds.csv, skip: 2}": 50 / 98.8, "{file: bonds.csv, columns: [ISIN, Market Value]}": 0.5} {
		c := trial{name: "etf-holdings", set: []string{"tracking.index.weights=" + weights, "tracking.exposure_limits=[{of: Coupon, max: 5%}]"}}.read(t)
		m := c.Model.(*Tracking)
		if math.Abs(m.IndexWeights["XA01"]+m.IndexWeights["XA02"]+m.IndexWeights["cash"]-1) > 1e-12 || math.Abs(m.IndexWeights["XA01"]-want) > 1e-12 || m.ExposureLimits[0].Of["XA02"] != 0.051 || c.book.bonds[1].Issuer != "ALDER WORKS INC" {
			t.Errorf("%s: got %v, %v, %v", weights, m.IndexWeights, m.ExposureLimits, c.book.bonds)
		}
	}
}

func TestAnIndexIsReadFromItsOwnColumn(t *testing.T) {
	const bonds = "SEDOL,Name,Coupon,Maturity,Face Amount,Fund weight,Index weight\nA,a,4.7,5y,9,10%,40%\nB,a,5,5y,9,90%,60%\nC,c,5,5y,1,0%,<0.01%\nD,Gov Money Market,4,5y,1,0%,-"
	c := trial{"etf-holdings", "bonds.csv", bonds, []string{"tracking.index.weights=bonds.csv"}}.read(t)
	if got := c.Model.(*Tracking).IndexWeights; got["A"] != 0.4 || got["B"] != 0.6 || len(c.book.bonds) != 3 {
		t.Errorf("got %v of %v", got, c.book.bonds)
	}
}

func TestAgencyMatrices(t *testing.T) {
	want := [][]float64{{89, 6, 0.95, 0.05, 4}, {4, 84, 5.8, 0.2, 6}, {0.5, 7, 82.5, 1, 9}}
	for _, text := range []string{
		"A,89,6,0.95,0.05\nBBB,4,84,5.8,0.2\nBB,0.5,7,82.5,1",
		"From,Issuers,A,BBB,BB,D,NR,Total\nA,70,89,6,0.95,0.05,4,100\nBBB,80,4,84,5.8,0.2,6,100\nBB,9,0.5,7,82.5,1,9,100",
		"To,A,BBB,BB\nA,89,4,0.5\nBBB,6,84,7\nBB,0.95,5.8,82.5\nD,0.05,0.2,1\nNR,4,6,9",
		"From/To,A,Baa,Ba,WR,Default\nA,89,6,0.95,4,0.05\nBaa,4,84,5.8,6,0.2\nBa,0.5,7,82.5,9,1",
		"From/to,A,BB,BBB,D,NR\nA,89,0.95,6,0.05,4\n,(7.1),(1),(2),(0.1),(2)\nBB,0.5,82.5,7,1,9\n,(1),(1),(2),0,(2)\nBBB,4,5.8,84,0.2,6",
	} {
		got := trial{"matrix-no-nr", "matrix.csv", text, nil}.read(t).Generator.Process.(*credit.Process).Config().Migration.Matrix
		if fmt.Sprintf("%.9f", got) != fmt.Sprintf("%.9f", want) {
			t.Errorf("%s: got %v", text, got)
		}
	}
}
