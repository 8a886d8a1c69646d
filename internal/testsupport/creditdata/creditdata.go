// Package creditdata reads published credit tables for tests.
package creditdata

import (
	"encoding/csv"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// Ratings are those of the tables, from best to worst.
var Ratings = []string{"AAA", "AA", "A", "BBB", "BB", "B", "CCC"}

// Read returns the numbers of a file of public credit data, after its title rows and label columns.
func Read(t *testing.T, name string, titles, labels int) (rows [][]float64) {
	text, err := os.ReadFile(testenv.Shared(t, "data", "credit", name))
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.FieldsPerRecord = -1
	records, csvErr := reader.ReadAll()
	if err := errors.Join(err, csvErr); err != nil {
		t.Fatal(err)
	}
	for _, record := range records[titles:] {
		var row []float64
		for _, cell := range slices.DeleteFunc(record[labels:], func(cell string) bool { return cell == "" }) {
			number, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				t.Fatal(err)
			}
			row = append(row, number)
		}
		rows = append(rows, row)
	}
	return rows
}
