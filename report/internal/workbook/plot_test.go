package workbook

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/report/internal/document"
)

func tableOf(rows ...[]float64) *document.Table {
	t := document.NewTable("")
	for range rows[0] {
		t.Columns = append(t.Columns, document.Col("", document.Money))
	}
	for _, row := range rows {
		t.Add(document.Nums(row...)...)
	}
	return t
}

func (c cells) values() []float64 {
	values := make([]float64, c.Count)
	for i := range values {
		values[i] = c.table.At(c.row+i, c.column).Value()
	}
	return values
}

func TestAnAxisCoversItsNumbersClosely(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		low, span := rapid.Float64Range(-1e4, 1e4).Draw(t, "low"), rapid.Float64Range(0.01, 1e10).Draw(t, "span")
		a := numberAxis("", interval{low, low + span}, document.Money)
		if slack := span / 1000; a.Min > low+slack || a.Max < low+span-slack || a.Max-a.Min > 2*span {
			t.Fatalf("axis %+v", a)
		}
	})
}

func TestAFanStacksToItsPercentilesInTrueTime(t *testing.T) {
	p := design(document.Chart{Kind: document.Fan, Series: document.Band.Of(1, 2),
		Table: tableOf([]float64{0, 100, 100}, []float64{1, 96, 106}, []float64{3, 92, 118})})
	foot, band := p.Areas[0], p.Areas[1]
	if !slices.Equal(foot.X.values(), []float64{0, 1, 2, 3}) ||
		!slices.Equal(foot.Y.values(), []float64{100, 96, 94, 92}) || !slices.Equal(band.Y.values(), []float64{0, 10, 18, 26}) {
		t.Errorf("at %v a band of %v stands on %v", foot.X.values(), band.Y.values(), foot.Y.values())
	}
	if p.Y.Min != 90 || p.Y.Max != 120 {
		t.Errorf("the axis runs from %v to %v", p.Y.Min, p.Y.Max)
	}
}

func TestAMissingNumberIsAGapAndNotZero(t *testing.T) {
	p := design(document.Chart{Kind: document.Frontier, Series: document.Main.Of(1),
		Table: tableOf([]float64{1, 5}, []float64{2, math.NaN()}, []float64{math.Inf(1), 7})})
	y := p.Points[0].Y
	if y.Count != 2 || y.table.At(1, y.column).Kind() != document.EmptyCell {
		t.Errorf("drawn from %v", y.table.Rows)
	}
}

func TestOtherKeepsTheWholeOfAStack(t *testing.T) {
	row, columns := []float64{0}, []int{}
	for j := 1; j <= 20; j++ {
		row, columns = append(row, float64(j)), append(columns, j)
	}
	p := design(document.Chart{Kind: document.StackedColumns, Table: tableOf(row), Series: document.Main.Of(columns...)})
	whole := 0.0
	for _, s := range p.Bars {
		whole += s.Y.values()[0]
	}
	if last := p.Bars[len(p.Bars)-1]; len(p.Bars) != len(seriesColours) || whole != 210 || last.Name != "Other" {
		t.Errorf("%d parts make %v, and the last is %q", len(p.Bars), whole, last.Name)
	}
}
