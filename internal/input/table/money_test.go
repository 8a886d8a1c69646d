package table

import "testing"

func TestMultiples(t *testing.T) {
	for factor, headers := range map[float64][]string{
		1e3: {"Amount (EUR thousands)", "Amount in thousands of euros", "Amount ('000)", "Amount (£000s)", "Amount kEUR", "Amount (TEUR)", "amount_k", "Amount (x1,000)", "Amount [Tsd. EUR]", "Amount, $ 000"},
		1e6: {"Amount (€m)", "Amount USD mn", "Amount ($MM)", "Amount (Mio. EUR)", "Amount MSEK", "Amount (m)", "amount_millions", "Amount (EUR, mln)", "Amount (US$ million)"},
		1e9: {"Amount (bn)", "Amount EUR billion"},
		0:   {"Amount (EUR)", "Russell 1000", "Class M", "3M", "EUR 3M", "Amount (t)", "Per 100 000", "Paper Mill"},
	} {
		for _, header := range headers {
			if h := ParseHeading(header); h.Multiple != factor || factor > 0 && Fold(h.Name) != "amount" {
				t.Errorf("%s: got %+v, want a multiple of %g", header, h, factor)
			}
		}
	}
}

func TestSpellings(t *testing.T) {
	s := Spellings{}
	for _, c := range [][2]string{
		{"Gamma Mills", "Gamma Mills"}, {"GAMMA  MILLS, INC.", "Gamma Mills"}, {"Gamma-Mills Incorporated", "Gamma Mills"}, {"Gamma Mills Ltd", "Gamma Mills Ltd"},
		{"Société A & B S.A.", "Société A & B S.A."}, {"SOCIETE A AND B", "Société A & B S.A."}, {"1.11", "1.11"}, {"11.1", "11.1"}, {"", ""},
	} {
		if got := s.First(c[0]); got != c[1] {
			t.Errorf("%s: got %s, want %s", c[0], got, c[1])
		}
	}
}
