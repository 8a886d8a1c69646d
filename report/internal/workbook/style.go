package workbook

import (
	"cmp"
	"math"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// The colours of the one style: navy and greys, with red, amber and green kept
// for what needs attention.
const (
	navy      = "1F3A5F"
	blue      = "3F7CB8"
	skyBlue   = "6FA3D6"
	midBlue   = "A9C6E4"
	paleBlue  = "DCE8F4"
	mist      = "EFF4F9"
	ink       = "222B35"
	grey      = "66707C"
	silver    = "B4BBC4"
	hairline  = "DDE1E6"
	white     = "FFFFFF"
	green     = "1E7145"
	amber     = "8A5300"
	paleAmber = "FFF2D4"
	orange    = "D9822B"
	red       = "B3261E"
)

// seriesColours tell the series of a chart apart, dark and light by turns so
// that they do so in grey too.
var seriesColours = []string{navy, skyBlue, "2A7F7A", "E3B65A", "7A5C99", "A9CFA4", "A8553A", "E5B3BB", grey, silver}

const (
	fontFamily = "Calibri"
	bodySize   = 11 // points
	// padding is the pixels of a cell that its text cannot use: an indent on one
	// side and as much room on the other.
	padding = 24
)

// A style is the look of a cell. The zero style is plain text, aligned left.
type style struct {
	size         float64 // points; zero is bodySize
	bold         bool
	colour, fill string
	above, below string // colours of the rules, if any
	right        bool
	setOff       bool   // indented further, to stand clear of a column of numbers
	format       string // Excel's number format
}

var (
	titleStyle    = style{size: 20, bold: true, colour: navy}
	sheetStyle    = style{size: 16, bold: true, colour: navy}
	subtitleStyle = style{colour: grey}
	verdictStyle  = style{size: 13, colour: navy, fill: mist, above: navy}
	warningStyle  = style{bold: true, colour: amber, fill: paleAmber, above: white}
	headingStyle  = style{size: 13, bold: true, colour: navy}
	noteStyle     = style{size: 10, colour: grey}
	headerStyle   = style{bold: true, colour: white, fill: navy}
	rowStyle      = style{below: hairline}
	chosenStyle   = style{bold: true, fill: paleBlue, below: hairline}
	totalStyle    = style{bold: true, above: navy, below: navy}
)

// marks give each kind of mark a colour, and a sign for print without colour.
var marks = map[document.CellKind]struct{ colour, format string }{
	document.PassCell: {green, `"✓ "@`},
	document.WarnCell: {amber, `"! "@`},
	document.FailCell: {red, `"✗ "@`},
}

// styleID returns the workbook's number for a style, adding it on first use.
func (b *book) styleID(s style) (int, error) {
	if id, ok := b.styles[s]; ok {
		return id, nil
	}
	spec := &excelize.Style{
		Font:      &excelize.Font{Family: fontFamily, Size: s.points(), Bold: s.bold, Color: cmp.Or(s.colour, ink)},
		Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "center", Indent: 1, WrapText: true},
	}
	if s.format != "" {
		spec.CustomNumFmt = new(s.format)
	}
	if s.setOff {
		spec.Alignment.Indent = 2
	}
	if s.right {
		// The format leaves the margin, since LibreOffice loses the indent of numbers.
		spec.Alignment.Horizontal, spec.Alignment.Indent = "right", 0
		spec.CustomNumFmt = new(cmp.Or(s.format, "@") + "_)")
	}
	if s.fill != "" {
		spec.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{s.fill}}
	}
	for _, rule := range []excelize.Border{{Type: "top", Color: s.above, Style: 1}, {Type: "bottom", Color: s.below, Style: 1}} {
		if rule.Color != "" {
			spec.Border = append(spec.Border, rule)
		}
	}
	id, err := b.file.NewStyle(spec)
	b.styles[s] = id
	return id, err
}

func (s style) points() float64 { return cmp.Or(s.size, bodySize) }

// width estimates the pixels that text takes, erring on the wide side: a
// spreadsheet does not fit rows to merged cells, so we must.
func (s style) width(text string) int {
	pixels := 0.0
	for _, r := range text {
		switch {
		case r > unicode.MaxASCII:
			pixels += 8.5 * float64(document.Width(string(r)))
		case strings.ContainsRune(" ijlI.,:;'", r):
			pixels += 3.8
		case strings.ContainsRune("frt()-", r):
			pixels += 5.2
		case strings.ContainsRune("mwMW%@&", r):
			pixels += 12
		case unicode.IsUpper(r):
			pixels += 9
		default:
			pixels += 7.5
		}
	}
	if s.bold {
		pixels *= 1.04
	}
	return int(math.Ceil(pixels * s.points() / bodySize))
}

// height returns the pixels that text needs in a cell of the given width.
func (s style) height(text string, width int) int {
	const leading, margin = 1.7, 3 // pixels a point, and pixels a row
	lines := len(document.Wrap(text, width-padding, s.width))
	return int(math.Ceil(float64(lines)*s.points()*leading)) + margin
}

// numberFormat returns Excel's spelling of a notation.
func numberFormat(n document.Notation) string {
	decimals := ""
	if n.Decimals > 0 {
		decimals = "." + strings.Repeat("0", n.Decimals)
	}
	switch {
	case n.Scientific:
		return "0" + decimals + "E+00"
	case n.Format == document.Date:
		return `yyyy\-mm\-dd`
	case n.Format == document.Percent:
		return "0" + decimals + "%"
	case n.Format == document.BasisPoints:
		return "#,##0" + decimals + `" bp"`
	}
	return "#,##0" + decimals
}

// roundOff is the size of what a solver leaves in place of zero. It would show as -0.00.
const roundOff = 1e-11

// stored returns the number that a cell holds in order to show v. Excel has no
// format that scales to basis points, so they are stored as such.
func stored(v float64, format document.Format) float64 {
	if format == document.BasisPoints {
		return v * 1e4
	}
	return v
}
