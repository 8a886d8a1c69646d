package series

import (
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Join puts series side by side on the periods that all of them have, at the
// lowest frequency among them. A row is dated when the last of its figures is
// known, so nothing is seen early: beside daily figures, a monthly one dated
// the 1st goes with those of its month's end. Series without dates are joined
// row by row. Columns of one name get the name of their file in front.
func Join(all ...*Series) (*Series, error) {
	if len(all) == 1 {
		return all[0], nil
	}
	frequency := Unknown
	for _, s := range all {
		if (s.Dates == nil) != (all[0].Dates == nil) || s.Dates == nil && s.Len() != all[0].Len() {
			return nil, s.errorf("cannot be lined up with %s; give both a column of dates", all[0].files())
		}
		frequency = max(frequency, s.Frequency)
	}
	if all[0].Dates == nil {
		return sideBySide(all), nil
	}
	parts := make([]*Series, len(all))
	shared := map[int]int{} // how many of the parts have each period
	for i, s := range all {
		parts[i] = s.endOfPeriod(frequency)
		for _, date := range parts[i].Dates {
			shared[frequency.period(date)]++
		}
	}
	for i, s := range parts {
		parts[i] = s.keep(func(row int) bool { return shared[frequency.period(s.Dates[row])] == len(parts) })
		if all[i].Frequency != frequency {
			parts[i].notef("%s: is %s, and is made %s to go with the other files", s.files(), all[i].Frequency, frequency)
		}
		if dropped := s.Len() - parts[i].Len(); dropped > 0 {
			parts[i].notef("%s: dropped %d of %d rows whose dates the other files lack", s.files(), dropped, s.Len())
		}
	}
	joined := sideBySide(parts)
	if joined.Len() == 0 {
		return nil, fault.Errorf("%s have no dates in common; give files that cover the same years", joined.files())
	}
	if slices.ContainsFunc(parts, func(s *Series) bool { return !s.datesNamePeriods() }) {
		joined.Dates = lastKnown(parts)
	}
	return joined, nil
}

func lastKnown(parts []*Series) []time.Time {
	dates := make([]time.Time, parts[0].Len())
	for _, s := range parts {
		for i, date := range s.knownOn() {
			if date.After(dates[i]) {
				dates[i] = date
			}
		}
	}
	return dates
}

func sideBySide(parts []*Series) *Series {
	joined := &Series{Dates: parts[0].Dates, Frequency: parts[0].Frequency}
	uses := map[string]int{}
	for _, s := range parts {
		joined.Columns, joined.Notes = append(joined.Columns, s.Columns...), append(joined.Notes, s.Notes...)
		for _, c := range s.Columns {
			uses[c.Name]++
		}
	}
	for i, c := range joined.Columns {
		if uses[c.Name] > 1 {
			joined.Columns[i].Name = strings.TrimSuffix(filepath.Base(c.File), filepath.Ext(c.File)) + ":" + c.Name
		}
	}
	return joined
}
