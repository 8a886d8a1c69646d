package wording

import (
	"fmt"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// Dates writes a few times as "2y and 3y", and many as "6 dates from 2y".
func Dates(times []float64) string {
	const most = 4
	if len(times) > most {
		return fmt.Sprintf("%d dates from %s", len(times), units.FormatTime(times[0]))
	}
	var dates []string
	for _, time := range times {
		dates = append(dates, units.FormatTime(time))
	}
	return List(dates)
}
