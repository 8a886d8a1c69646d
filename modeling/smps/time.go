package smps

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

// timeReader reads a time file. An implicit one gives the first column and row of each
// period, and an explicit one lists the periods and then gives that of each row and column.
type timeReader struct {
	*core
	section  string
	explicit bool
	// firstRow and firstCol are those of the latest implicit period.
	firstRow, firstCol int32
}

const unassigned = -1

func readTime(source io.Reader, name string, c *core, warnings *modelfile.Warnings) error {
	lines, err := kind.Lines(source, name, modelfile.MaxFileSize)
	if err != nil {
		return err
	}
	c.rowPeriod, c.colPeriod = slices.Repeat([]int{unassigned}, c.Problem.Rows()), slices.Repeat([]int{unassigned}, c.Problem.Cols())
	if err := readCards(lines, &timeReader{core: c}, warnings); err != nil {
		return err
	}
	if err := c.divide(); err != nil {
		return fault.Place{File: name}.Errorf("%v", err)
	}
	return nil
}

func (r *timeReader) header(words []string) (bool, error) {
	switch word := words[0]; {
	case (word == "TIME" || word == "NAME") && r.section == "":
	case word == "PERIODS" && r.section == "", (word == "ROWS" || word == "COLUMNS") && len(words) == 1 && r.explicit:
		r.section = word
	case r.section == "":
		return true, fmt.Errorf("%.40q is not a section of a time file; expected TIME, and then PERIODS", word)
	default:
		return false, nil
	}
	return true, nil
}

func (r *timeReader) data(fields [][]byte) error {
	switch {
	case r.section == "":
		return errors.New("data comes before any section; start the file with TIME and PERIODS, in the first column")
	case r.section != "PERIODS":
		return r.assign(fields)
	case len(fields) == 1 && (r.explicit || len(r.periods) == 0):
		r.explicit = true
		return r.addPeriod(string(fields[0]))
	case len(fields) != 3 || r.explicit:
		return errors.New("expected a period's first column, its first row and its name; or in an explicit file, only names")
	}
	col, isColumn := r.Columns[string(fields[0])]
	row, free, isRow := r.Row(fields[1])
	if free && len(r.periods) > 0 && string(fields[1]) == r.Objective && row <= r.firstRow {
		return fmt.Errorf("the objective %q does not say where this period's rows start; name the first of them", fields[1])
	}
	switch {
	case !isColumn:
		return noSuch("column", fields[0])
	case !isRow:
		return noSuch("row", fields[1])
	case len(r.periods) == 0: // whatever comes before the second period is of the first
		row, col = 0, 0
	case row < r.firstRow || col < r.firstCol || row == r.firstRow && col == r.firstCol:
		return fmt.Errorf("the period %q does not start after the one before it; keep the core's rows and columns in the order of their periods", fields[2])
	}
	if err := r.addPeriod(string(fields[2])); err != nil {
		return err
	}
	r.firstRow, r.firstCol = row, col
	for _, rest := range [][]int{r.rowPeriod[row:], r.colPeriod[col:]} {
		for i := range rest {
			rest[i] = len(r.periods) - 1
		}
	}
	return nil
}

func noSuch(what string, name []byte) error {
	return fmt.Errorf("the core has no %s %.40q; check the name, and that the files belong together", what, name)
}

func (r *timeReader) addPeriod(name string) error {
	if slices.ContainsFunc(r.periods, func(p period) bool { return p.name == name }) {
		return fmt.Errorf("there is already a period %q; give each its own name", name)
	}
	r.periods = append(r.periods, period{name: name})
	return nil
}

// assign reads a line of an explicit file's ROWS or COLUMNS.
func (r *timeReader) assign(fields [][]byte) error {
	if len(fields) != 2 {
		return errors.New("expected a name and its period")
	}
	t := r.periodNamed(string(fields[1]))
	col, isColumn := r.Columns[string(fields[0])]
	row, free, isRow := r.Row(fields[0])
	switch {
	case t < 0:
		return fmt.Errorf("there is no period %.40q; list it in PERIODS", fields[1])
	case r.section == "COLUMNS" && !isColumn:
		return noSuch("column", fields[0])
	case r.section == "COLUMNS":
		r.colPeriod[col] = t
	case !isRow:
		return noSuch("row", fields[0])
	case !free:
		r.rowPeriod[row] = t
	}
	return nil
}

// divide lists each period's rows and columns.
func (c *core) divide() error {
	if len(c.periods) == 0 {
		return errors.New("there are no periods; list them under PERIODS")
	}
	for j, t := range c.colPeriod {
		if t == unassigned {
			return fmt.Errorf("the column %q has no period; give it one under COLUMNS", c.Problem.ColName(j))
		}
		c.periods[t].cols = append(c.periods[t].cols, int32(j))
	}
	for i, t := range c.rowPeriod {
		if t == unassigned {
			return fmt.Errorf("the row %q has no period; give it one under ROWS", c.Problem.RowName(i))
		}
		c.periods[t].rows = append(c.periods[t].rows, int32(i))
		for _, j := range c.lines[i].index {
			if err := c.checkOrder(int32(i), j); err != nil {
				return err
			}
		}
	}
	return nil
}
