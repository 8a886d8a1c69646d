package series

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func must(t *testing.T) func(*Series, error) *Series {
	return func(s *Series, err error) *Series {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
}

func saved(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func day(text string) time.Time {
	date, _ := time.Parse(time.DateOnly, text)
	return date
}

// shown writes a series as "date value value; date ...".
func shown(s *Series) string {
	var rows []string
	for i := range s.Len() {
		row := strings.Trim(fmt.Sprintf("%.6g", s.Row(i)), "[]")
		if s.Dates != nil {
			row = units.FormatDate(s.Dates[i]) + " " + row
		}
		rows = append(rows, row)
	}
	return strings.Join(rows, "; ")
}

func TestPublishedFiles(t *testing.T) {
	for _, c := range []struct {
		file, column, date string
		want               float64
		frequency          Frequency
	}{
		{"rates/FRB_H15.csv", "10y", "1962-01-02", 0.0406, Daily},
		{"rates/FRB_H15.csv", "RIFLGFCM01_N.B", "2024-01-30", 0.0553, Daily},
		{"rates/DGS10.csv", "10y", "2024-02-08", 0.0415, Daily},
		{"rates/FRB_H15-monthly-spreadsheet.csv", "1y", "1953-04-01", 0.0236, Monthly},
		{"rates/FRB_H15-monthly-spreadsheet.csv", "3m", "2023-04-01", 0.0518, Monthly},
		{"rates/ecb-aaa-spot.csv", "1m", "2004-09-06", 0.01976562991815778, Daily},
		{"credit/hqm/HQMCB10YR.csv", "10y", "1984-02-01", 0.1273, Monthly},
		{"equity/shiller-sp500-monthly.csv", "long interest rate", "1871-01-01", 0.0532, Monthly},
	} {
		s := must(t)(Read(testenv.Shared(t, "data", c.file), Options{Columns: []string{c.column}}))
		s = must(t)(s.Between(day(c.date), day(c.date)).Yields())
		if s.Len() != 1 || s.Row(0)[0] != c.want || s.Frequency != c.frequency {
			t.Errorf("%s: got %s, %s; want %g, %s", c.file, shown(s), s.Frequency, c.want, c.frequency)
		}
	}
}

func TestMonthlyFileJoinsTheEndOfItsMonth(t *testing.T) {
	daily := must(t)(Read(testenv.Shared(t, "data/rates/DGS10.csv"), Options{}))
	monthly := must(t)(Read(testenv.Shared(t, "data/credit/hqm/HQMCB10YR.csv"), Options{}))
	joined := must(t)(Join(daily, monthly))
	lastDay := daily.Between(day("1984-03-30"), day("1984-03-30")).Row(0)[0]
	if got := joined.Between(day("1984-03-01"), day("1984-03-31")); shown(got) != fmt.Sprint("1984-03-31 ", lastDay, " 13.12") {
		t.Errorf("got %s", shown(got))
	}
	if joined.Len() != monthly.Len() || joined.Step() != 1.0/12 {
		t.Errorf("got %d rows of %d, %g apart: %q", joined.Len(), monthly.Len(), joined.Step(), joined.Notes)
	}
}

func TestDroppedRowsAreNoted(t *testing.T) {
	s := must(t)(Read(testenv.Shared(t, "data/rates/FRB_H15.csv"), Options{Columns: []string{"1m", "10y", "20y"}}))
	s = must(t)(must(t)(s.Resample(Monthly)).Between(day("1985-01-01"), day("2002-12-31")).DropSparse(0.5).Complete())
	for _, want := range []string{"dates that have no figures", "dropped the column RIFLGFCM01_N.B", "RIFLGFCY20_N.B lacks 81", "gaps: 1986-12-31 to 1993-10-29"} {
		if !strings.Contains(strings.Join(s.Notes, "\n"), want) {
			t.Errorf("no note %q in %q", want, s.Notes)
		}
	}
	if !s.Follows(23) || s.Follows(24) {
		t.Error("the gap is not after the first two years")
	}
	shiller := must(t)(Read(testenv.Shared(t, "data/equity/shiller-sp500-monthly.csv"), Options{ZeroIsMissing: true, Columns: []string{"SP500", "PE10"}}))
	if first := must(t)(shiller.Complete()).Dates[0]; first.Year() != 1881 {
		t.Errorf("a ten-year average from 1871 starts in %v", first)
	}
}

func TestLayouts(t *testing.T) {
	const dated = "2020-01-01 1.5 2; 2020-02-01 -0.5 NaN"
	for text, want := range map[string]string{
		"date,a,b\n2020-02-01,-0.5,.\n2020-01-01,1.5,2\n2020-01-01,1.5,2":                                dated,
		"Yields\nAs of,2020-03-05\n\nDatum,a,b,note\nJan-20,1.5,2,x\nFeb-20,-0.5,ND,y\n\nSource: a bank": dated,
		"a;b;Month\n1,5;2;01.01.2020\n-0,5;#N/A;01.02.2020":                                              dated,
		",a,b\n202001,1.5,2\n202002,-0.5,":                                                               dated,
		"date,a,b\n43831,1.5,2\n43862,-0.5,":                                                             dated,
		"2020-01-01,1.5,2\n2020-02-01,-0.5,":                                                             dated,
		"KEY,TIME_PERIOD,OBS_VALUE\nx,2020-01,1.5\nx,2020-02,-0.5\ny,2020-01,2":                          dated,
		"date,a,b (bp)\n,%,\n2020-Q2,1.5,20":                                                             "2020-04-01 0.015 0.002",
		"week,index,share\n1,45000,3\n2,45010,4\n3,44000,5":                                              "45000 3; 45010 4; 44000 5",
		"10,20\n11,21": "10 20; 11 21",
	} {
		if s, err := Read(saved(t, "h.csv", text), Options{}); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if shown(s) != want {
			t.Errorf("%q: got %s, want %s", text, shown(s), want)
		}
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"date,a\n01/02/2020,4\n01/03/2020,5":                     "line 2, column A: date: \"01/02/2020\" is ambiguous",
		"date,a\n2020-01-01,4\n2020-01-01,5":                     "line 3, column A: date: 2020-01-01 has other figures at line 2",
		"date,a\n2020-01-01,4\n2020-01-02,4x\n2020-01-03,4":      `line 3, column B: a: "4x" is not a number`,
		"date,a\n2020-o1-01,4\n2020-01-02,4\n2020-01-03,4":       "line 2, column A",
		"date,a\n2020-01-01,4%\n2020-01-02,4":                    "line 3, column B: a: has no unit",
		"date,a\n2020-01-01,0.41\n2020-01-02,0.52":               "does not show their unit",
		"date,a\n2020-01-01,0.02\n2020-01-02,0.05":               "does not show their unit",
		"date,a\n2020-01-01,120\n2020-01-02,135":                 "does not show their unit",
		"date,a\n2020-01-01,x":                                   "has no column of numbers",
		"date,a,a\n2020-01-01,1,2":                               "a second column",
		"date,a\n2020-01-01,4\n2020-02-30,4\n2020-03-01,4":       "not in the calendar",
		"date,a\n2020-01-01,4\n,4\n2020-03-01,4\n2020-04-01,4.1": "line 3, column A",
	} {
		s, err := Read(saved(t, "h.csv", text), Options{})
		if err == nil {
			_, err = s.Yields()
		}
		if !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestReturnsAreCompounded(t *testing.T) {
	text := "date,fund\n2019-12-31,5\n2020-01-31,10\n2020-02-29,-10\n2020-03-31,20\n2020-04-30,7"
	s := must(t)(must(t)(must(t)(Read(saved(t, "h.csv", text), Options{})).Returns()).Resample(Quarterly))
	if got := shown(s); got != "2019-12-31 NaN; 2020-03-31 0.188" {
		t.Errorf("got %s", got)
	}
	if _, err := s.Resample(Weekly); !fault.Is(err) {
		t.Errorf("got %v for a finer frequency", err)
	}
}

func TestMaturity(t *testing.T) {
	for header, want := range map[string]float64{
		"RIFLGFCY10_N.B": 10, "H15/H15/RIFLGFCM03_N.B": 0.25, "DGS10": 10, "DGS3MO": 0.25, "GS1M": 1.0 / 12, "HQMCB6MT": 0.5, "HQMCB100YR": 100,
		"2 Years": 2, "3M": 0.25, "1.5 Mo": 0.125, "SR_10Y": 10, "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_1Y6M": 1.5, "US10Y": 10, "BBB_5y (%)": 5,
		"Market yield at 7-year constant maturity": 7, "T10Y2Y": 0, "Gilts 1-3y": 0, "SP500": 0, "PE10": 0,
	} {
		if got := Maturity(header); math.Abs(got-want) > 1e-15 {
			t.Errorf("%s: got %g, want %g", header, got, want)
		}
	}
}

func TestFromSetting(t *testing.T) {
	a := saved(t, "a.csv", "date,close,volume\n2020-01-02,0.5,7\n2020-01-03,0.6,7\n2020-01-06,0.7,7")
	b := saved(t, "b.csv", "date,close\n2020-01-03,0.0125\n2020-01-06,0.013\n2020-01-07,0.014")
	doc, err := settings.Parse("case.yaml", fmt.Appendf(nil, "history: [{file: '%s', columns: close, percent: true}, '%s']", a, b), nil)
	if err != nil {
		t.Fatal(err)
	}
	s := must(t)(FromSetting(doc.Root().Key("history"), (*Series).Yields), doc.Err())
	if shown(s) != "2020-01-03 0.006 0.0125; 2020-01-06 0.007 0.013" || !slices.Equal(s.Names(), []string{"a:close", "b:close"}) {
		t.Errorf("got %q: %s", s.Names(), shown(s))
	}
}

func FuzzRead(f *testing.F) {
	f.Add("Unit:,%,%\ndate,1y,2\n2020-01-31,1,2\n2020-02-29,.,3\n2020-03-31,4,5")
	f.Add("KEY,TIME_PERIOD,OBS_VALUE\nx,2020-01,1.5")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Read(saved(t, "h.csv", text), Options{})
		for _, step := range []func(*Series) (*Series, error){
			(*Series).Returns, func(s *Series) (*Series, error) { return Join(s, s) },
			func(s *Series) (*Series, error) { return s.Resample(Quarterly) }, (*Series).Complete,
		} {
			if err == nil {
				s, err = step(s)
			}
		}
		if err != nil && !fault.Is(err) {
			t.Errorf("%v is not a fault in the input", err)
		}
	})
}
