package modelfile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// maxNameLength leaves room for two suffixes within Clp's limit of 100.
const maxNameLength = 80

// A name in fixed MPS has fixedWidth characters, which can number maxFixedNames rows or columns.
const fixedWidth, maxFixedNames = 8, 9_999_999

// FixedObjective names the objective row in fixed MPS.
const FixedObjective = "OBJ"

// UseFixedNames gives the model, and its rows and columns, the names that they have in fixed MPS.
func (m *Model) UseFixedNames() error {
	if max(len(m.Rows), len(m.ColNames)) > maxFixedNames {
		return fault.Errorf("fixed MPS has names for %d rows and as many columns, and the model has %d and %d; write free MPS",
			maxFixedNames, len(m.Rows), len(m.ColNames))
	}
	m.Name, m.Objective = m.Name[:min(len(m.Name), fixedWidth)], FixedObjective
	for i := range m.Rows {
		m.Rows[i].Name = FixedRow(i)
	}
	for j := range m.ColNames {
		m.ColNames[j] = FixedCol(j)
	}
	return nil
}

// FixedRow returns the name of a model's row i in fixed MPS.
func FixedRow(i int) string { return "R" + strconv.Itoa(i+1) }

// FixedCol returns the name of a model's column j in fixed MPS.
func FixedCol(j int) string { return "C" + strconv.Itoa(j+1) }

// keywords have a meaning of their own to some reader of MPS or LP files.
var keywords = strings.Fields(`name objsense objname rows columns rhs ranges bound bounds endata
		quadobj qmatrix qsection qcmatrix csection sets sos indicators gencons pwlobj pwlnam pwlcon
		delayedrows modelcuts usercuts lazycons min minimize minimise minimum max maximize maximise maximum
		subject such st st. s.t. free gen general generals int integer integers bin binary binaries semi semis end`)

// uniqueNames returns n legal names, all different from each other and from the
// reserved one. A name that is taken gains a tilde, which no legal name has, and
// its own number.
func uniqueNames(n int, name func(int) string, reserved string) []string {
	names := make([]string, n, n+1)
	taken := make(map[string]struct{}, n+1)
	taken[reserved] = struct{}{}
	for i := range names {
		names[i] = legal(name(i))
		before := len(taken)
		if taken[names[i]] = struct{}{}; len(taken) == before {
			names[i] += "~" + strconv.Itoa(i+1)
		}
	}
	return names
}

// legal returns a name of ASCII letters, digits and the marks _ ( ) , . that no
// reader takes for a number or a keyword.
func legal(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !allowed(r) }) {
		name = strings.Map(substitute, norm.NFD.String(name))
	}
	if misleading(name) {
		name = "_" + name
	}
	return name[:min(len(name), maxNameLength)]
}

func allowed(r rune) bool {
	return isLetter(r) || '0' <= r && r <= '9' || r == '_' || r == '(' || r == ')' || r == ',' || r == '.'
}

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func substitute(r rune) rune {
	switch {
	case allowed(r):
		return r
	case unicode.Is(unicode.Mn, r): // an accent
		return -1
	}
	return '_'
}

// misleading reports whether a reader may take a name for a number or a keyword.
// Even "inflow" is one, since a C library reads it as infinity.
func misleading(name string) bool {
	if name == "" || !isLetter(rune(name[0])) {
		return !strings.HasPrefix(name, "_")
	}
	start := name[:min(len(name), 3)]
	return strings.EqualFold(start, "inf") || strings.EqualFold(start, "nan") ||
		name[len(name)-1] != ')' && slices.ContainsFunc(keywords, func(word string) bool { return len(word) == len(name) && strings.EqualFold(word, name) })
}

// NameLists holds names as a file spells them.
type NameLists struct{ Rows, Cols []string }

// Row returns the name of row i.
func (n *NameLists) Row(i int) string { return n.Rows[i] }

// Col returns the name of column j.
func (n *NameLists) Col(j int) string { return n.Cols[j] }
