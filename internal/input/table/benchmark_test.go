package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/xuri/excelize/v2"
)

// These benchmarks set the package's own readers beside the libraries that could replace them.

const benchmarkColumns = 37 // as in a tree file of 16 bonds

// benchmarkFile writes a table of numbers with every digit.
func benchmarkFile(b *testing.B, name string, rows int) string {
	b.Helper()
	output := Output{Sheet: "tree", Rows: rows, Fill: func(row int, line Line) {
		for column := range benchmarkColumns {
			line.Number(100 + math.Sin(float64(row*benchmarkColumns+column)))
		}
	}}
	for column := range benchmarkColumns {
		output.Header = append(output.Header, fmt.Sprint("price:", column))
	}
	path := filepath.Join(b.TempDir(), name)
	succeed(b, output.Write(b.Context(), path))
	return path
}

func succeed(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// benchmarkReader times a function that returns the number of cells that it read.
func benchmarkReader(b *testing.B, name string, rows int, read func(b *testing.B) int) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if got, want := read(b), (rows+1)*benchmarkColumns; got != want {
				b.Fatalf("read %d cells, want %d", got, want)
			}
		}
	})
}

func BenchmarkReadCSV(b *testing.B) {
	const rows = 100_000
	text, err := os.ReadFile(benchmarkFile(b, "tree.csv", rows))
	succeed(b, err)
	benchmarkReader(b, "own", rows, func(*testing.B) (cells int) {
		for scanner := newScanner(text); scanner.Scan(); {
			cells += len(scanner.Fields)
		}
		return cells
	})
	benchmarkReader(b, "library", rows, func(b *testing.B) (cells int) {
		reader := csv.NewReader(bytes.NewReader(text))
		reader.ReuseRecord = true
		for {
			record, err := reader.Read()
			if errors.Is(err, io.EOF) {
				return cells
			}
			succeed(b, err)
			cells += len(record)
		}
	})
}

// BenchmarkReadSheet reads the value, type and style of each cell. Without the last two,
// a date or a percentage cannot be told from a plain number.
func BenchmarkReadSheet(b *testing.B) {
	const rows = 10_000
	data, err := os.ReadFile(benchmarkFile(b, "tree.xlsx", rows))
	succeed(b, err)
	benchmarkReader(b, "own", rows, func(b *testing.B) (cells int) {
		book, err := openWorkbook(data, sizeLimit)
		succeed(b, err)
		_, err = book.scan("tree", func(row Row) error {
			cells += len(row.Cells)
			return nil
		})
		succeed(b, err)
		return cells
	})
	benchmarkReader(b, "library", rows, func(b *testing.B) (cells int) {
		book, err := excelize.OpenReader(bytes.NewReader(data))
		succeed(b, err)
		values, err := book.GetRows("tree", excelize.Options{RawCellValue: true})
		succeed(b, err)
		for i, row := range values {
			for j := range row {
				name, nameErr := excelize.CoordinatesToCellName(j+1, i+1)
				_, typeErr := book.GetCellType("tree", name)
				_, styleErr := book.GetCellStyle("tree", name)
				if err := errors.Join(nameErr, typeErr, styleErr); err != nil {
					b.Fatal(err)
				}
			}
			cells += len(row)
		}
		succeed(b, book.Close())
		return cells
	})
}
