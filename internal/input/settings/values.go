package settings

import "cmp"

// UseAsValues counts a cell's column as one more column of its table's values, to which the table's scale applies too.
func (v Value) UseAsValues() {
	if s, c := v.n.sheet, v.n.column; c != nil && !c.read {
		c.read = true
		c.multiple = cmp.Or(s.option("scale").Multiple(), c.multiple)
	}
}
