package workbook

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// Some tables cannot be drawn truly as they stand. Each function here returns a
// chart of a working copy that can, or the chart itself if it needs none.

func allNumbers(t *document.Table, column int) bool {
	for i := range t.Rows {
		if math.IsNaN(t.At(i, column).Value()) {
			return false
		}
	}
	return true
}

// workingCopy returns the chart bound to an empty table with the same columns.
func workingCopy(c document.Chart) document.Chart {
	columns := make([]document.Column, len(c.Table.Columns))
	for j := range columns {
		columns[j] = document.Col(c.Table.Columns[j].Header, formatOf(c.Table, j))
	}
	c.Table = document.NewTable(c.Title, columns...)
	return c
}

// withoutText leaves gaps where a series has a dash or text, which Excel would
// draw as zero. If X must be a number, it drops the rows where it is not.
func withoutText(c document.Chart, numericX bool) document.Chart {
	clean, changed := workingCopy(c), false
	for i := range c.Table.Rows {
		if numericX && math.IsNaN(c.Table.At(i, c.X).Value()) {
			changed = true
			continue
		}
		cells := slices.Clone(c.Table.Rows[i])
		for _, s := range c.Series {
			if cell := c.Table.At(i, s.Column); cell.Kind() != document.EmptyCell && math.IsNaN(cell.Value()) {
				cells[s.Column], changed = document.Cell{}, true
			}
		}
		clean.Table.Add(cells...)
		if c.Table.Highlighted(i) {
			clean.Table.Highlight()
		}
	}
	if !changed {
		return c
	}
	return clean
}

// withFewParts adds up the smallest parts of a stack as "Other", when there are
// more than colours can tell apart.
func withFewParts(c document.Chart) document.Chart {
	parts := columnsIn(c, document.Main)
	if len(parts) <= len(seriesColours) {
		return c
	}
	size := map[int]float64{}
	for _, j := range parts {
		for i := range c.Table.Rows {
			size[j] += math.Abs(orZero(c.Table.At(i, j)))
		}
	}
	slices.SortStableFunc(parts, func(a, b int) int { return cmp.Compare(size[b], size[a]) })
	small := parts[len(seriesColours)-1:]

	few, other := workingCopy(c), len(c.Table.Columns)
	few.Table.Columns = append(few.Table.Columns, document.Col("Other", c.Table.Columns[parts[0]].Format))
	few.Series = slices.DeleteFunc(slices.Clone(c.Series), func(s document.Series) bool { return slices.Contains(small, s.Column) })
	few.Series = append(few.Series, document.Series{Column: other})
	for i, original := range c.Table.Rows {
		cells, rest := make([]document.Cell, other+1), 0.0
		copy(cells, original)
		for _, j := range small {
			rest += orZero(c.Table.At(i, j))
		}
		cells[other] = document.Num(rest)
		few.Table.Add(cells...)
	}
	return few
}

func orZero(c document.Cell) float64 {
	if v := c.Value(); !math.IsNaN(v) {
		return v
	}
	return 0
}

func columnsIn(c document.Chart, role document.Role) []int {
	var columns []int
	for _, s := range c.Series {
		if s.Role == role {
			columns = append(columns, s.Column)
		}
	}
	return columns
}

// evenlySpaced interpolates between uneven values of X, since Excel draws areas
// only at even steps. Every row is kept, at the step nearest to it.
func evenlySpaced(c document.Chart) document.Chart {
	t, last := c.Table, len(c.Table.Rows)-1
	places := evenPlaces(t, c.X)
	if places == nil || places[last] == last {
		return c
	}
	even := workingCopy(c)
	for i := range last {
		for k := places[i]; k < places[i+1]; k++ {
			share := float64(k-places[i]) / float64(places[i+1]-places[i])
			even.Table.Add(interpolate(t, i, share)...)
		}
	}
	even.Table.Add(t.Rows[last]...)
	return even
}

// evenPlaces returns the place of each row on the coarsest even grid that
// passes within a pixel or two of them all, or nil if X does not ascend.
func evenPlaces(t *document.Table, column int) []int {
	const finest, tolerance = 1000, 0.004 // steps, and share of the axis
	rows := len(t.Rows)
	first, span := t.At(0, column).Value(), t.At(rows-1, column).Value()-t.At(0, column).Value()
	places := make([]int, rows)
	for steps := rows - 1; steps <= finest && span > 0; steps++ {
		fits := true
		for i := 1; i < rows && fits; i++ {
			share := (t.At(i, column).Value() - first) / span
			places[i] = int(math.Round(share * float64(steps)))
			fits = places[i] > places[i-1] && math.Abs(float64(places[i])/float64(steps)-share) <= tolerance
		}
		if fits {
			return places
		}
	}
	return nil
}

// interpolate returns the row that lies a share of the way from row i to the next.
func interpolate(t *document.Table, i int, share float64) []document.Cell {
	if share == 0 {
		return t.Rows[i]
	}
	cells := make([]document.Cell, len(t.Columns))
	for j := range cells {
		from, to := t.At(i, j).Value(), t.At(i+1, j).Value()
		cells[j] = numberOrGap(from + share*(to-from))
	}
	return cells
}

func numberOrGap(v float64) document.Cell {
	if math.IsNaN(v) {
		return document.Cell{}
	}
	return document.Num(v)
}
