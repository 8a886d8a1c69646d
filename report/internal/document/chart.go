package document

// A Chart draws columns of a table, and stays bound to its cells. The table may
// stand anywhere in the report; one that stands nowhere is put on a last sheet
// of chart data. Series take their names from the column headers, and axes
// their number formats from the columns. A missing number leaves a gap, and a
// stack of more than ten parts shows the smallest together as "Other".
type Chart struct {
	Kind   ChartKind
	Title  string
	XLabel string // with the unit: "Years from today"
	YLabel string
	Table  *Table
	X      int // the column of categories, times or dates
	Series []Series
	// Beside, if set, has the same series drawn elsewhere. The scale covers both, so that the two compare by eye.
	Beside *Table
	Limits []Limit // not drawn on Bars; an upright one needs numbers in X
}

// A ChartKind is a way to draw a table.
type ChartKind uint8

// The kinds of chart.
const (
	// Bars lie one under another, a row each: for categories with long names.
	Bars ChartKind = iota
	// Columns stand side by side. Reference series are lines across them.
	Columns
	// StackedColumns show the parts of a whole for each category or date.
	StackedColumns
	// StackedArea shows the parts of a whole over a numeric X or dates.
	StackedArea
	// Lines run over a numeric X or dates.
	Lines
	// Fan shades between its Band series, under Main and Reference lines.
	Fan
	// Scatter draws a point for each row; highlighted rows stand out.
	Scatter
	// Frontier is a Scatter whose points are joined in order.
	Frontier
	// Histogram has the middles of evenly spaced bins in X, and one series.
	Histogram
)

// A Series is one column of a chart's table.
type Series struct {
	Column int
	Role   Role
}

// A Role says what a series is to the reader.
type Role uint8

// The roles.
const (
	Main      Role = iota // the subject: a portfolio, a median
	Reference             // what it is judged against: a benchmark, a liability
	// Band is a percentile of a Fan. List them from lowest to highest, such as
	// 5%, 25%, 75%, 95%: the first pairs with the last, and so on inwards.
	Band
)

// Of returns a series in this role for each column.
func (r Role) Of(columns ...int) []Series {
	series := make([]Series, len(columns))
	for i, column := range columns {
		series[i] = Series{Column: column, Role: r}
	}
	return series
}

// A Limit is a labelled straight line across a chart: upright at X = Value, or
// level at Y = Value.
type Limit struct {
	Label string
	Value float64
	Level bool
}
