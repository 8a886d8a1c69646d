package workbook

import (
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/report/internal/document"
)

const (
	paperA4 = 9
	// The height of the printed part of a page over its width: what fits both A4
	// and US Letter, less a little for printers that differ.
	portraitAspect  = 1.28
	landscapeAspect = 0.63
	widestPortrait  = 1060 // pixels
	// A summary is shrunk to one page, unless it is this many pages long.
	longestSummary = 1.6
	// A header further down than this many pixels would freeze the whole window.
	lowestFrozen = 260
)

func (l *layout) fullWidth() int { return l.edges[len(l.edges)-1] }

// pagesAcross returns how many pages the sheet's width takes. Only a
// table on its own can be cut like this.
func (s *sheet) pagesAcross() int {
	if s.loneTable() == nil {
		return 1
	}
	const mostPerPage = widestPage * 5 / 4
	return (s.fullWidth() + mostPerPage - 1) / mostPerPage
}

// page returns which way up the sheet is printed, and how many of its pixels
// fit down a page.
func (s *sheet) page() (orientation string, height int) {
	width := float64(s.fullWidth() / s.pagesAcross())
	if s.fullWidth() > widestPortrait && !s.summary {
		return "landscape", int(landscapeAspect * width)
	}
	return "portrait", int(portraitAspect * width)
}

// heightTo returns the height of the rows down to the given one.
func (l *layout) heightTo(last int) int {
	height := 0
	for number, r := range l.eachRow() {
		if number > last {
			break
		}
		height += r.height()
	}
	return height
}

// setView hides the grid and freezes the header of a sheet's only table, or
// else its title.
func (b *book) setView(s *sheet) error {
	err := b.file.SetSheetView(s.name, 0, &excelize.ViewOptions{ShowGridLines: new(false)})
	if s.summary {
		return err
	}
	panes := excelize.Panes{Freeze: true, YSplit: 1, ActivePane: "bottomLeft"}
	if s.tables == 1 && s.heightTo(s.header) <= lowestFrozen {
		panes.YSplit = s.header
	}
	if s.fullWidth() > widestPage {
		panes.XSplit, panes.ActivePane = 1, "bottomRight"
	}
	panes.TopLeftCell = address(panes.XSplit+1, panes.YSplit+1)
	return errors.Join(err, b.file.SetPanes(s.name, &panes))
}

// setPrinting fits the sheet to the width of the paper and settles where pages break.
func (b *book) setPrinting(s *sheet) error {
	if s.hidden {
		return nil
	}
	orientation, pageHeight := s.page()
	pagesDown := 0 // as many as it takes
	var err error
	switch {
	case s.summary && float64(s.heightTo(s.rows)) <= longestSummary*float64(pageHeight):
		pagesDown = 1
	case s.loneTable() != nil:
		err = b.repeatHeader(s)
	default:
		for _, number := range s.pageBreaks(pageHeight) {
			err = errors.Join(err, b.file.InsertPageBreak(s.name, address(1, number)))
		}
	}
	area := fmt.Sprintf("%s$A$1:$%s$%d", s.prefix(), columnName(len(s.edges)-1), s.rows)
	return errors.Join(err,
		b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Area", RefersTo: area, Scope: s.name}),
		b.file.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.file.SetPageLayout(s.name, &excelize.PageLayoutOptions{
			Size: new(paperA4), Orientation: &orientation, FitToWidth: new(s.pagesAcross()), FitToHeight: &pagesDown,
		}),
		b.file.SetPageMargins(s.name, &excelize.PageLayoutMarginsOptions{
			Left: new(0.5), Right: new(0.5), Top: new(0.55), Bottom: new(0.7), Header: new(0.3), Footer: new(0.35),
		}),
		b.file.SetHeaderFooter(s.name, &excelize.HeaderFooterOptions{OddFooter: footer(b.report.Title)}))
}

// footer returns Excel's code for the title on the left, and the sheet's name
// and the page number on the right.
func footer(title string) string {
	const right, longest = "&R&A, page &P of &N", 80
	if title == "" {
		return right
	}
	return "&L" + strings.ReplaceAll(shorten(document.Printable(title), longest), "&", "&&") + right
}

// repeatHeader prints the header on every page, and the first column too if
// the table is several pages wide.
func (b *book) repeatHeader(s *sheet) error {
	titles := fmt.Sprintf("%s$%d:$%d", s.prefix(), s.header, s.header)
	if s.pagesAcross() > 1 {
		titles = s.prefix() + "$A:$A," + titles
	}
	return b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: titles, Scope: s.name})
}

// pageBreaks returns the rows that start a page, such that no section that
// would fit on a page is cut, and no title is left alone on one.
func (l *layout) pageBreaks(pageHeight int) []int {
	const opening = 3 // sections: the title, a gap and the first block
	var breaks []int
	number, used := 1, 0
	turn := func() { breaks, used = append(breaks, number), 0 }
	for k, section := range l.sections {
		heights := make([]int, section.rows)
		for i := range heights {
			heights[i] = section.row(i).height()
		}
		if whole := sum(heights); k >= opening && whole <= pageHeight && used+whole > pageHeight {
			turn()
		}
		for _, height := range heights {
			if used+height > pageHeight {
				turn()
			}
			number, used = number+1, used+height
		}
	}
	return breaks
}
