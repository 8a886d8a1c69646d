package smps

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

// Probabilities that miss a sum of 1 by more than these are warned of, or refused. Published files round them to as few as three digits.
const roundedSum, wrongSum = 1e-6, 0.02

// unsupported says what each other section of a stoch file holds.
var unsupported = map[string]string{
	"NODES": "a tree given node by node", "DISTRIB": "distributions for linear transformations", "CHANCE": "chance constraints",
	"ICC": "integrated chance constraints", "SIMPLE": "simple recourse", "ROBUST": "quadratic penalties", "PLINQUAD": "piecewise quadratic penalties",
}

const onlyDiscrete = "only discrete INDEP, BLOCKS and SCENARIOS can be read"

// stochReader is the state of reading a stoch file.
type stochReader struct {
	*core
	input    *modelfile.Lines
	warnings *modelfile.Warnings
	section  string
	// rule is REPLACE, ADD or MULTIPLY.
	rule      string
	blocks    []*block
	blockOf   map[blockKey]*block
	scenarios []*scenario
	// open is the outcome of a block, or the scenario, that is being read.
	open *outcome
}

// outcome is some values and their probability.
type outcome struct {
	probability float64
	changes     []change
}

func readStoch(source io.Reader, name string, c *core, warnings *modelfile.Warnings) (distribution, error) {
	lines, err := kind.Lines(source, name, modelfile.MaxFileSize)
	if err != nil {
		return nil, err
	}
	r := &stochReader{core: c, input: lines, warnings: warnings, blockOf: map[blockKey]*block{}}
	if err := readCards(lines, r, warnings); err != nil {
		return nil, err
	}
	switch at := (fault.Place{File: name}); {
	case len(r.blocks) > 0 && len(r.scenarios) > 0:
		return nil, at.Errorf("SCENARIOS cannot be combined with INDEP or BLOCKS; state the whole distribution in one way")
	case len(r.scenarios) > 0:
		return r.scenarioTree()
	case len(r.blocks) == 0:
		return nil, at.Errorf("nothing in it is random; add an INDEP, BLOCKS or SCENARIOS section, or give the core the ending .mps to solve it alone")
	}
	return r.independent()
}

func (r *stochReader) header(words []string) (bool, error) {
	switch word := words[0]; {
	case (word == "STOCH" || word == "NAME") && r.section == "":
		return true, nil
	case unsupported[word] != "" && len(words) < 3:
		return true, fmt.Errorf("the section %s holds %s; %s", word, unsupported[word], onlyDiscrete)
	case word == "INDEP" || word == "BLOCKS" || word == "SCENARIOS":
		r.section, r.rule, r.open = word, "REPLACE", nil
	case r.section == "" || len(words) < 3:
		return true, fmt.Errorf("%.40q is not a section of a stoch file; expected STOCH, INDEP, BLOCKS, SCENARIOS or ENDATA", word)
	default:
		return false, nil
	}
	for _, word := range words[1:] {
		switch word {
		case "DISCRETE":
		case "REPLACE", "ADD", "MULTIPLY":
			r.rule = word
		default:
			return true, fmt.Errorf("%s %.40s is not supported; %s", r.section, word, onlyDiscrete)
		}
	}
	return true, nil
}

func (r *stochReader) data(fields [][]byte) error {
	code := strings.ToUpper(string(fields[0]))
	if r.namesEntry(fields) { // of a column that is called SC or BL
		code = ""
	}
	switch {
	case r.section == "":
		return errors.New("data comes before any section; start the file with STOCH and then INDEP, BLOCKS or SCENARIOS, in the first column")
	case r.section == "INDEP":
		return r.readIndependent(fields)
	case r.section == "BLOCKS" && code == "BL":
		return r.startOutcome(fields[1:])
	case r.section == "SCENARIOS" && code == "SC":
		return r.startScenario(fields[1:])
	case r.open == nil:
		return errors.New("values come before their outcome; start each outcome of BLOCKS with a BL line, and each of SCENARIOS with an SC line")
	}
	changes, rest, err := r.readChange(r.open.changes, fields)
	if err == nil && len(rest) == 2 && !r.namesBound(fields) {
		changes, rest, err = r.readChange(changes, [][]byte{fields[0], rest[0], rest[1]})
	}
	if err == nil && len(rest) > 0 {
		err = errors.New("expected a column and then a row and a value, once or twice; or a bound's type, set, column and value")
	}
	if err == nil {
		r.open.changes = changes
	}
	return err
}

func (r *stochReader) namesEntry(fields [][]byte) bool {
	if _, isColumn := r.Columns[string(fields[0])]; !isColumn || len(fields) < 2 {
		return false
	}
	_, _, isRow := r.Row(fields[1])
	return isRow
}

func (r *stochReader) namesBound(fields [][]byte) bool {
	word := strings.ToUpper(string(fields[0]))
	return len(word) == 2 && strings.Contains(" UP LO FX MI PL FR BV LI UI ", " "+word+" ") && !r.namesEntry(fields) && string(fields[0]) != r.RHS
}

// readChange appends the change with which a line starts, and returns the fields after it.
func (r *stochReader) readChange(changes []change, fields [][]byte) (_ []change, rest [][]byte, err error) {
	if len(fields) >= 2 && r.namesBound(fields) {
		return r.readBound(changes, fields)
	}
	if len(fields) < 3 {
		return nil, nil, errors.New("expected a column or the name of the right-hand side, then a row and a value")
	}
	a, counts, err := r.locate(fields[0], fields[1])
	if err != nil {
		return nil, nil, err
	}
	value, err := mpsfile.ParseNumber(fields[2])
	if err == nil && counts {
		if a.part == constant && r.rule != "MULTIPLY" {
			value = -value
		}
		changes, err = r.appendChange(changes, a, value)
	}
	return changes, fields[3:], err
}

// locate returns the address of a column or set and a row, and whether it counts, which it does not in an N row that is dropped.
func (r *stochReader) locate(first, rowName []byte) (a address, counts bool, err error) {
	row, free, isRow := r.Row(rowName)
	col, isColumn := r.Columns[string(first)]
	switch name, upper := string(first), strings.ToUpper(string(first)); {
	case !isRow:
		return a, false, noSuch("row", rowName)
	case isColumn && (name == r.RHS || name == r.Ranges):
		return a, false, fmt.Errorf("%q names both a column and a set of the core; rename one", name)
	case isColumn:
		a = address{entry, row, col}
	case name == r.Ranges, name != r.RHS && (upper == "RANGE" || upper == "RANGES" || upper == "RNG"):
		a = address{part: rowRange, row: row}
	case strings.EqualFold(name, r.RHS), upper == "RHS", upper == "RIGHT", r.RHS == "" && strings.HasPrefix(upper, "RHS"):
		a = address{part: rightHandSide, row: row}
	case r.RHS == "", strings.HasPrefix(upper, "RHS"):
		r.warnings.Add(r.input.Place(), "%q is no column, and is taken for the right-hand side, to which the core does not give that name", name)
		a = address{part: rightHandSide, row: row}
	default:
		return a, false, fmt.Errorf("the core has no column %.40q, and its right-hand side is called %q; check the name", name, r.RHS)
	}
	switch {
	case !free:
	case string(rowName) != r.Objective || a.part == rowRange:
		return a, false, nil
	case a.part == entry:
		a = address{part: cost, col: col}
	default:
		a = address{part: constant}
	}
	return a, true, nil
}

// readBound reads a type, a set that may be left out, a column, and a value if the type needs one.
func (r *stochReader) readBound(changes []change, fields [][]byte) (_ []change, rest [][]byte, err error) {
	word, rest := string(fields[0]), fields[1:]
	if len(rest) > 1 {
		_, named := r.Columns[string(rest[1])]
		if _, isColumn := r.Columns[string(rest[0])]; named || !isColumn {
			rest = rest[1:]
		}
	}
	col, isColumn := r.Columns[string(rest[0])]
	if !isColumn {
		return nil, nil, noSuch("column", rest[0])
	}
	value := math.NaN()
	if rest = rest[1:]; len(rest) > 0 {
		if value, err = mpsfile.ParseNumber(rest[0]); err != nil {
			return nil, nil, err
		}
		rest = rest[1:]
	}
	lower, upper, ok := mpsfile.BoundOf(word, value)
	if !ok {
		return nil, nil, fmt.Errorf("the bound %s cannot be random, or lacks its value; write LO, UP or FX with a value, or MI, PL or FR", word)
	}
	if !math.IsNaN(lower) {
		changes, err = r.appendChange(changes, address{part: lowerBound, col: col}, lower)
	}
	if err == nil && !math.IsNaN(upper) {
		changes, err = r.appendChange(changes, address{part: upperBound, col: col}, upper)
	}
	return changes, rest, err
}

// appendChange appends the value that comes of the section's rule and the core's value.
func (r *stochReader) appendChange(changes []change, a address, value float64) ([]change, error) {
	number, err := r.elementAt(a)
	if err != nil {
		return nil, err
	}
	switch r.rule {
	case "ADD":
		value += *r.value(number)
	case "MULTIPLY":
		value *= *r.value(number)
	}
	if math.IsNaN(value) {
		return nil, fmt.Errorf("%s has no finite value in the core for %s to work on; give it one", r.describe(number), r.rule)
	}
	return append(changes, change{number, value}), nil
}

func parseProbability(field []byte) (float64, error) {
	p, err := mpsfile.ParseNumber(field)
	if err != nil || p < 0 || p > 1+roundedSum {
		return 0, fmt.Errorf("%.40q is not a probability; write a number from 0 to 1", field)
	}
	return p, nil
}

// checkSum judges the sum of the probabilities of what starts at a place.
func (r *stochReader) checkSum(at fault.Place, what string, sum float64) error {
	if math.Abs(sum-1) > wrongSum {
		return at.Errorf("the probabilities of %s sum to %.6g; they must sum to 1", what, sum)
	}
	if math.Abs(sum-1) > roundedSum {
		r.warnings.Add(at, "the probabilities of %s sum to %.8g, and are used as they are", what, sum)
	}
	return nil
}
