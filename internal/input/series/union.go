package series

import (
	"maps"
	"math"
	"slices"
	"time"
)

// Union puts dated series side by side on every period that any of them has, at
// frequency f or else the lowest among them. A column is NaN where its own series has no row.
func Union(f Frequency, all ...*Series) (*Series, error) {
	for _, s := range all {
		if f = max(f, s.Frequency); s.Dates == nil {
			return nil, s.errorf("has no dates; give it a column of them")
		}
	}
	parts, ends := make([]*Series, len(all)), map[int]time.Time{}
	for i, s := range all {
		parts[i] = s.endOfPeriod(f)
		for _, date := range parts[i].knownOn() {
			if other, found := ends[f.period(date)]; !found || date.Before(other) { // the last trading day, if any series has it
				ends[f.period(date)] = date
			}
		}
	}
	periods, dates := slices.Sorted(maps.Keys(ends)), slices.SortedFunc(maps.Values(ends), time.Time.Compare)
	for _, s := range parts {
		for j, c := range s.Columns {
			s.Columns[j].Values = slices.Repeat([]float64{math.NaN()}, len(periods))
			for i, date := range s.Dates {
				row, _ := slices.BinarySearch(periods, f.period(date))
				s.Columns[j].Values[row] = c.Values[i]
			}
		}
		s.Dates = dates
	}
	return sideBySide(parts), nil
}

// MonthToDate replaces each value of a dated series by the mean of its month so far, so that a month's last row has its average.
func (s *Series) MonthToDate() *Series {
	averaged := s.with(slices.Clone(s.Columns))
	for j, c := range s.Columns {
		means, sum, count := make([]float64, len(s.Dates)), 0.0, 0.0
		for i, date := range s.Dates {
			if i > 0 && Monthly.period(date) != Monthly.period(s.Dates[i-1]) {
				sum, count = 0, 0
			}
			if means[i] = c.Values[i]; !math.IsNaN(means[i]) {
				sum, count = sum+means[i], count+1
				means[i] = sum / count
			}
		}
		averaged.Columns[j].Values = means
	}
	return averaged
}
