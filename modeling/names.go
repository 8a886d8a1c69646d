package modeling

import "strconv"

// nameTable holds each distinct name and label once, and a number for every
// row and column.
type nameTable struct {
	stems            []stem
	numbers          map[stem]int32
	rows, cols       []int32
	rowNode, colNode []int32
}

type stem struct{ name, label string }

func (t *nameTable) intern(name, label string) int32 {
	s := stem{name, label}
	number, known := t.numbers[s]
	if !known {
		if t.numbers == nil {
			t.numbers = map[stem]int32{}
		}
		number = int32(len(t.stems))
		t.stems, t.numbers[s] = append(t.stems, s), number
	}
	return number
}

func (t *nameTable) Row(i int) string { return t.stems[t.rows[i]].at(t.rowNode[i]) }
func (t *nameTable) Col(j int) string { return t.stems[t.cols[j]].at(t.colNode[j]) }

func (s stem) at(node int32) string {
	switch {
	case node == Linking && s.label == "":
		return s.name
	case node == Linking:
		return s.name + "(" + s.label + ")"
	case s.label == "":
		return s.name + "(n" + strconv.Itoa(int(node)) + ")"
	}
	return s.name + "(n" + strconv.Itoa(int(node)) + "," + s.label + ")"
}
