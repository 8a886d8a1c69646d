package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// mostListed is how many blocks, columns or values a message names.
const mostListed = 30

// block is one of several tables that stand below one another.
type block struct{ title, rows []Row }

func (b block) titled(words string) bool {
	return Fold(words) != "" && slices.ContainsFunc(b.title, func(r Row) bool { return strings.Contains(Fold(r.first()), Fold(words)) })
}

func (b block) isNamed(name string) bool {
	return len(b.title) > 0 && Fold(b.title[len(b.title)-1].first()) == Fold(name)
}

func (b block) describe() string {
	if len(b.title) == 0 {
		return fmt.Sprintf("at line %d", b.rows[0].Line)
	}
	return fmt.Sprintf("%s at line %d", units.Quote(b.title[len(b.title)-1].first()), b.rows[0].Line)
}

// splitBlocks cuts rows wherever a new header follows data.
func splitBlocks(rows []Row) []block {
	var blocks []block
	start, head := 0, TitleRows(rows)
	for i := head + 2; i+1 < len(rows); i++ {
		if !rows[i-1].hasData() && !rows[i].follows(rows[i-1]) {
			continue
		}
		next := i
		for next < min(i+maxTitleRows, len(rows)-2) && rows[next].isTitle() {
			next++
		}
		current := block{rows[start:head], rows[head:i]}
		if current.endsBefore(block{rows[i:next], rows[next:]}, rows[i].follows(rows[i-1])) {
			blocks, start, head, i = append(blocks, current), i, next, next+1
		}
	}
	return append(blocks, block{rows[start:head], rows[head:]})
}

// follows reports whether there is an empty line between the row and one above it.
func (r Row) follows(above Row) bool { return r.Line > above.Line+1 }

func (r Row) isTitle() bool { return len(r.Filled()) == 1 && !r.hasData() }

func (r Row) repeats(other Row) bool {
	return slices.EqualFunc(r.Cells, other.Cells, func(a, b Cell) bool { return strings.EqualFold(a.Text, b.Text) })
}

// endsBefore reports whether next is a table of its own. A mistyped row of data must not pass for its header.
func (b block) endsBefore(next block, apart bool) bool {
	header, titled := next.rows[0], len(next.title) > 0
	switch {
	case !apart && !titled && (header.hasData() || !header.repeats(b.rows[0])):
		return false
	case !next.rows[1].hasData() && !IsUnitRow(next.rows[1]) || !slices.ContainsFunc(b.rows, Row.hasData):
		return false
	case header.repeats(b.rows[0]):
		return true
	case header.hasData():
		return apart && titled && len(b.title) > 0 && b.rows[0].hasData()
	}
	headsData := 0
	for _, i := range header.Filled() {
		if IsMissing(header.Cells[i].Text) || LooksNumeric(header.Cells[i].Text) && !titled {
			return false
		}
		if isData(next.rows[1].Cells[i].Text) {
			headsData++
		}
	}
	return len(header.Filled()) > 1 && (titled || headsData > 1 || strings.EqualFold(header.first(), b.rows[0].first()))
}

// continuedBy reports whether next may be more rows of the same table: it has the same header, and starts with a new key.
func (b block) continuedBy(next block) bool {
	return next.rows[0].repeats(b.rows[0]) && !slices.ContainsFunc(b.rows, func(r Row) bool { return r.first() == next.rows[1].first() })
}

// chooseBlock keeps the block asked for, or else the one titled like the setting, or else the first.
func (s *source) chooseBlock() error {
	blocks, wanted := splitBlocks(s.Rows), s.options.Block
	if len(blocks) == 1 && wanted == "" {
		return nil
	}
	var list []string
	for i, b := range blocks[:min(len(blocks), mostListed)] {
		list = append(list, fmt.Sprintf("%d %s", i+1, b.describe()))
	}
	held := "holds these tables: " + strings.Join(list, ", ")
	chosen := slices.IndexFunc(blocks, func(b block) bool { return b.isNamed(wanted) })
	switch number, err := strconv.Atoi(wanted); {
	case wanted == "":
		if chosen = slices.IndexFunc(blocks, func(b block) bool { return b.isNamed(s.options.Fallback) }); chosen < 0 {
			chosen, s.Blocks, s.Continued = 0, held, blocks[0].continuedBy(blocks[1])
			s.warn(s.RowPlace(blocks[1].rows[0].Line), "only the first table is read, and the file %s; choose one as {file: NAME, block: 2}", held)
		}
	case wanted == "all":
		return s.joinBlocks(blocks)
	case err == nil && number >= 1 && number <= len(blocks):
		chosen = number - 1
	case chosen < 0:
		matches := slices.DeleteFunc(slices.Clone(blocks), func(b block) bool { return !b.titled(wanted) })
		if len(matches) != 1 {
			return fmt.Errorf("%s; block: %s does not pick out one of them, so give its number, or its lines as rows", held, wanted)
		}
		blocks, chosen = matches, 0
	}
	s.Rows = slices.Concat(blocks[chosen].title, blocks[chosen].rows)
	return nil
}

func (s *source) joinBlocks(blocks []block) error {
	s.Rows = slices.Clone(blocks[0].title)
	for i, b := range blocks {
		if !b.rows[0].repeats(blocks[0].rows[0]) {
			return s.RowPlace(b.rows[0].Line).Errorf("this header is not that of the first table, so block: all cannot join them; choose one block, or give rows")
		}
		s.Rows = append(s.Rows, s.WithoutFooter(b.rows)[min(i, 1):]...)
	}
	return nil
}
