package cases

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// loadingsRounding is how far from 1 the length of a published row of loadings may be.
const loadingsRounding = 0.05

// readCorrelation reads the correlations of the named variables, for any
// generator, which then checks the matrix as a whole. They are one number for
// every pair, a matrix, or under the key loadings a factor of one. A matrix with
// labels may be in any order and have further variables, and either triangle of
// it may be left empty.
//
// The result is nil if v is absent. What is at fault reads as no correlation.
func readCorrelation(v settings.Value, names []string) [][]float64 {
	switch {
	case !v.Exists():
		return nil
	case slices.Contains(names, ""): // that fault is reported, and the labels cannot be matched
		v.Skip()
		return correlation.Uniform(len(names), 0)
	case v.IsNumber():
		return correlation.Uniform(len(names), v.Share(0))
	case v.IsMap() && !v.IsFile() && v.Key("loadings").Exists():
		return readCorrelationFactor(v.Key("loadings"), names)
	}
	return correlationsIn(v, v.Matrix(), names)
}

// correlationsIn picks the correlations of the named variables from m, the matrix of v.
func correlationsIn(v settings.Value, m settings.Matrix, names []string) [][]float64 {
	result := correlation.Uniform(len(names), 0)
	if m.RowLabels == nil {
		m.RowLabels = m.ColumnLabels
	} else if m.ColumnLabels == nil {
		m.ColumnLabels = m.RowLabels
	}
	if len(m.Cells) == 0 {
		return result
	}
	if len(m.Cells) != len(m.Cells[0]) {
		v.Errorf("it has %d rows and %d columns; give a square matrix", len(m.Cells), len(m.Cells[0]))
		return result
	}
	rows, columns := placesOf(v, names, m.RowLabels, len(m.Cells)), placesOf(v, names, m.ColumnLabels, len(m.Cells))
	if rows == nil || columns == nil {
		return result
	}
	for i := range names {
		for j := range names {
			cell, mirror := m.Cells[rows[i]][columns[j]], m.Cells[rows[j]][columns[i]]
			if !cell.Exists() && mirror.Exists() {
				cell = mirror
			}
			if i < j {
				cell.Required()
			}
			result[i][j] = cell.Share(result[i][j])
		}
	}
	return result
}

// readCorrelationFactor reads a row of loadings for each variable, and scales each to length 1.
func readCorrelationFactor(v settings.Value, names []string) [][]float64 {
	none, m := correlation.Uniform(len(names), 0), v.Matrix()
	if len(m.Cells) == 0 {
		return none
	}
	rows := placesOf(v, names, m.RowLabels, len(m.Cells))
	if rows == nil {
		return none
	}
	loadings := make([][]float64, len(names))
	for i, row := range rows {
		for _, cell := range m.Cells[row] {
			loadings[i] = append(loadings[i], cell.Share(0))
		}
		if length := floats.Norm(loadings[i], 2); length < 1-loadingsRounding || length > 1+loadingsRounding {
			v.Errorf("the squares of the loadings of %s sum to %.3g; give rows whose squares sum to 1", names[i], length*length)
			return none
		}
	}
	return correlation.FromLoadings(loadings)
}

// placesOf returns the place of each name among the size rows, or columns, of a
// matrix. It is nil after a fault.
func placesOf(v settings.Value, names, labels []string, size int) []int {
	if labels == nil && size != len(names) {
		v.Errorf("it has %d rows; give one for each of %s, in that order", size, strings.Join(names, ", "))
		return nil
	}
	places := make([]int, len(names))
	for i, name := range names {
		if places[i] = i; labels == nil {
			continue
		}
		matches := func(label string) bool { return label == name }
		if !slices.Contains(labels, name) {
			matches = func(label string) bool { return table.Fold(label) == table.Fold(name) }
		}
		places[i] = slices.IndexFunc(labels, matches)
		if places[i] < 0 || places[i] >= size || slices.ContainsFunc(labels[places[i]+1:], matches) || slices.Contains(places[:i], places[i]) {
			v.Errorf("%q should label one row and one column, and the labels are %s; correct them", name, strings.Join(labels, ", "))
			return nil
		}
	}
	return places
}
