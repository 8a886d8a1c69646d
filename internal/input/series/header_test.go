package series

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheHeaderIsFoundAmongRemarks(t *testing.T) {
	const code = "BBSIS.D.I.ZST.ZI.EUR.S1311.B.A604.%s.R.A.A._Z._Z.A"
	half, ten := fmt.Sprintf(code, "R005X"), fmt.Sprintf(code, "R10XX")
	for text, want := range map[string]string{
		",Spot curve,\nMaturity,,\nmonths:,6,120\nyears:,0.5,10\nRefresh,Refresh,Refresh\n2024-01-02,2.5,3\n": "[0.5 10] [0.025 0.03]",
		"months:,6,24\n,#VALUE!,#VALUE!\n2024-01-02,2.5,3\n":                                                  "[0.5 2] [0.025 0.03]",
		"years:,5\nRefresh,Refresh\n2024-01-02,2.5\n":                                                         "[5] [0.025]",
		"," + half + "," + half + "_FLAGS," + ten + "\n,Short,,Long\nunit,PROZENT,,PROZENT\nunit multiplier,one,,one\n" +
			"last update,2024-04-01 08:00:00,,2024-04-01 08:00:01\n2024-01-02,0.11,,0.12\n": "[0.5 10] [0.0011 0.0012]",
		";" + ten + "\n;Zinsstruktur\nEinheit;Prozent\nDimension;Eins\nStand vom;01.04.2024 08:00:00 Uhr\n2024-01-02;0,11\n": "[10] [0.0011]",
	} {
		s := must(t)(must(t)(Read(saved(t, "curve.csv", text), Options{})).Yields())
		var maturities []float64
		for _, c := range s.Columns {
			maturities = append(maturities, c.Maturity)
		}
		if got := fmt.Sprintf("%g %.6g", maturities, s.Row(0)); got != want {
			t.Errorf("got %s, want %s, from\n%s", got, want, text)
		}
	}
}

func TestCodesForNoValueAreMissing(t *testing.T) {
	s := must(t)(Read(saved(t, "returns.csv", "date,a,b,c,d (bp)\n2020-01-31,-99.99,-99,-99,-99\n2020-02-29,-999,-99.0,1,-99\n2020-03-31,1,2,3,4\n"), Options{}))
	if got, want := shown(s), "2020-01-31 NaN NaN -99 -0.0099; 2020-02-29 NaN NaN 1 -0.0099; 2020-03-31 1 2 3 0.0004"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestADownloadGivesOnePriceForEachSecurity(t *testing.T) {
	for header, want := range map[string]string{
		"Open,High,Low,Close,Adj Close,Volume":                  "Adj Close",
		"Close/Last,Volume,Open,High,Low":                       "Close/Last",
		"Price,Open,High,Low,Vol.,Change %":                     "Price",
		"A.Open,A.Close,A.Adjusted,A.Volume,B.Close,B.Volume":   "A.Adjusted,B.Close",
		"Close_A,Volume_A,Adj Close_B,Close_B":                  "Close_A,Adj Close_B",
		"Eröffnung,Hoch,Tief,Schlusskurs,Volumen":               "Schlusskurs",
		"Open Price,Low Price,Close Price,Trades":               "Close Price",
		"NAV,Shares Outstanding":                                "NAV",
		"Fund,Volume":                                           "Fund",
		"Low,High,High Yield,Low Vol,Min Vol,Gold Price,Silver": "Low,High,High Yield,Low Vol,Min Vol,Gold Price,Silver",
	} {
		text := "Date," + header + "\n2024-01-02" + strings.Repeat(",5", 1+strings.Count(header, ",")) + "\n"
		if got := strings.Join(must(t)(must(t)(Read(saved(t, "fund.csv", text), Options{})).Closes()).Names(), ","); got != want {
			t.Errorf("%s gave %s", header, got)
		}
	}
}

func TestRealYieldsAreKnown(t *testing.T) {
	for name, want := range map[string]bool{"DFII30": true, "FII5": true, "RIFLGFCY10_XII_N.B": true, "TIPS 10y": true, "real_5y": true, "DGS10": false, "Montreal 5y": false, "Real estate": false} {
		if (Column{Name: name, Maturity: Maturity(name)}).IsReal() != want {
			t.Errorf("%s: want %v", name, want)
		}
	}
}
