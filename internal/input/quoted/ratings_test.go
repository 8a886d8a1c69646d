package quoted

import (
	"testing"

	"github.com/recourse-alm/recourse/internal/input/series"
)

func TestRatingsAreReadFromHeaders(t *testing.T) {
	for header, want := range map[string]string{
		"BBB spread": "BBB", "spread_Baa2_5y": "Baa2", "AA- OAS": "AA-", "A yield 10y": "A", "B+ spread (5y)": "B+",
		"AA-5y spread": "AA", "HQMCB5YR": "HQM", "10 Year yield": "", "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y": "",
	} {
		got, err := Roles{Convention: &Convention{}}.identify(series.Column{Name: header, Maturity: series.Maturity(header)})
		if err != nil || got.Rating != want {
			t.Errorf("%s: got %q, %v; want %q", header, got.Rating, err, want)
		}
	}
}
