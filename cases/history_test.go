package cases

import (
	"strings"
	"testing"
)

func TestStalePricesAreRefused(t *testing.T) {
	const prices = "date,a,c\n2019-01-28,1,1\n2019-02-28,2,2\n2019-03-28,3,3\n2019-04-28,4,\n2019-05-28,5,\n"
	for settings, want := range map[string]string{
		"history: {prices: p.csv}":                                        "2019-03-28",
		"today: 2019-05-28, history: {prices: p.csv}":                     "2019-03-28",
		"today: 2019-12-28, history: {prices: {file: p.csv, columns: a}}": "2019-05-28",
		"today: 2019-06-15, history: {prices: {file: p.csv, columns: a}}": "",
		"today: 2019-03-28, history: {prices: p.csv}":                     "",
	} {
		text := "version: 1\nscenarios: {dates: [1m], paths: 5, " + settings + "}\n"
		_, err := Load(t.Context(), writeFiles(t, map[string][]byte{"case.yaml": []byte(text), "p.csv": []byte(prices)}))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", settings, err, want)
		}
	}
}
