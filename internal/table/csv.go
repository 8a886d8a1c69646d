package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"strings"
)

const sampleSize = 1 << 16

func (s *Source) readText(t *Table) error {
	r := csv.NewReader(bytes.NewReader(s.text))
	r.FieldsPerRecord = -1
	for {
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return t.finish()
		} else if err != nil {
			return t.RowPlace(1).Errorf("%v", err)
		}
		var row Row
		row.Line, _ = r.FieldPos(0)
		for _, text := range record {
			row.Cells = append(row.Cells, Cell{Text: strings.TrimSpace(text)})
		}
		s.add(t, row)
	}
}
