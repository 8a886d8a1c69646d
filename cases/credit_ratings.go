package cases

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

// How the agencies head the last columns of a transition matrix, folded.
var (
	defaultLabels   = []string{"d", "def", "default", "defaults", "defaulted", "dsd", "sdd", "dflt"}
	withdrawnLabels = []string{"nr", "wr", "wd", "notrated", "unrated", "withdrawn", "wo", "nrwr", "wrnr"}
	// tallyLabel heads the sum of a row, or the count of the issuers behind it.
	tallyLabel = regexp.MustCompile(`^(row)?(total|sum)$|^(n|count|(numberof|noof)?(issuers|ratings|obligors|observations)(count)?|issuercount)$`)
)

// readSpreads reads each rating's spread, given as such or by the rating's own yield curve.
func readSpreads(v settings.Value, defaultFree *curve.Curve) []credit.Rating {
	var ratings []credit.Rating
	if today := v.Key("today"); today.IsFile() {
		ratings = readSpreadTable(today)
	} else {
		for _, e := range today.Entries() {
			ratings = append(ratings, credit.Rating{Name: e.Key.Text(""), Spread: readSpread(e.Value)})
		}
	}
	for _, e := range v.Key("yields").Entries() {
		r := credit.Rating{Name: e.Key.Text(""), Spread: spreadCurve(e.Value, []float64{1}, []float64{0})}
		if rated := readCurve(e.Value); rated != nil && defaultFree != nil {
			spread, err := credit.SpreadOver(rated, defaultFree)
			e.Value.Locate(err)
			r.Spread = spread
		}
		ratings = append(ratings, r)
	}
	if v.Exists() && len(ratings) == 0 {
		v.Key("today").Errorf("no rating has a spread; give them here, such as {AA: 60bp, A: 1%%}, or their curves under yields")
	}
	return ratings
}

// readSpread reads one spread for all maturities, or spreads by maturity.
func readSpread(v settings.Value) *curve.Curve {
	if v.IsScalar() && !v.IsFile() {
		return spreadCurve(v, []float64{1}, []float64{v.Rate(0)})
	}
	maturities, spreads := readByMaturity(v, settings.Value.Rate)
	return spreadCurve(v, maturities, spreads)
}

func spreadCurve(v settings.Value, maturities, spreads []float64) *curve.Curve {
	c, err := curve.FromZeros(maturities, spreads, curve.Continuous)
	v.Locate(err)
	return c
}

// readSpreadTable reads a spread for each rating, or a table of ratings and maturities, either way round.
func readSpreadTable(v settings.Value) []credit.Rating {
	m := v.Matrix()
	if len(m.Cells) == 0 {
		return nil
	}
	if m.RowLabels == nil && len(m.ColumnLabels) > 1 { // maturities in bare years pass for data
		for i, row := range m.Cells {
			m.RowLabels, m.Cells[i] = append(m.RowLabels, row[0].Text("")), row[1:]
		}
		m.ColumnLabels = m.ColumnLabels[1:]
	}
	if parseMaturities(m.RowLabels) != nil {
		m = transpose(m)
	}
	maturities := parseMaturities(m.ColumnLabels)
	if maturities == nil && len(m.Cells[0]) == 1 {
		maturities = []float64{1}
	}
	if maturities == nil || m.RowLabels == nil {
		v.Errorf("its ratings and maturities cannot be told; label the rows with one and the columns with the other, each maturity once, such as 6m or 5y")
		return nil
	}
	ratings := make([]credit.Rating, len(m.Cells))
	for k, row := range m.Cells {
		quotes := map[float64]float64{}
		for j, cell := range row {
			if cell.Exists() {
				quotes[maturities[j]] = cell.Rate(0)
			}
		}
		quoted := slices.Sorted(maps.Keys(quotes))
		spreads := make([]float64, len(quoted))
		for j, maturity := range quoted {
			spreads[j] = quotes[maturity]
		}
		ratings[k] = credit.Rating{Name: m.RowLabels[k], Spread: spreadCurve(v, quoted, spreads)}
	}
	return ratings
}

// parseMaturities returns nil unless the labels are all different maturities.
func parseMaturities(labels []string) (maturities []float64) {
	for _, label := range labels {
		maturity, err := units.ParseTime(label)
		if err != nil || slices.Contains(maturities, maturity) {
			return nil
		}
		maturities = append(maturities, maturity)
	}
	return maturities
}

func transpose(m settings.Matrix) settings.Matrix {
	cells := make([][]settings.Value, len(m.Cells[0]))
	for _, row := range m.Cells {
		for j, cell := range row {
			cells[j] = append(cells[j], cell)
		}
	}
	return settings.Matrix{RowLabels: m.ColumnLabels, ColumnLabels: m.RowLabels, Cells: cells}
}

// readMigration also returns the ratings in the order of the matrix, if that has labels.
func readMigration(v settings.Value, migrates bool, ratings []credit.Rating) (credit.Migration, []credit.Rating) {
	m := credit.Migration{
		NotRated:  credit.NotRated(v.Key("not_rated").Choice("", string(credit.Proportional), string(credit.Unchanged), string(credit.Downgraded))),
		Diffusion: v.Key("periods").Choice("independent", "independent", "diffusion") == "diffusion",
	}
	readIssuerCorrelation(requiredIf(migrates, v.Key("correlation")), v.Key("sector_correlation"), &m)
	source := requiredIf(migrates, v.Key("matrix"))
	matrix := source.Matrix()
	isDefault := func(label string) bool { return slices.Contains(defaultLabels, table.Fold(label)) }
	if matrix.ColumnLabels != nil && slices.ContainsFunc(matrix.RowLabels, isDefault) && !slices.ContainsFunc(matrix.ColumnLabels, isDefault) && len(matrix.RowLabels) > len(matrix.ColumnLabels) {
		matrix = transpose(matrix) // Each column holds the moves from one rating.
	}
	if matrix.RowLabels == nil && matrix.ColumnLabels != nil {
		matrix.RowLabels = matrix.ColumnLabels[:min(len(matrix.Cells), len(matrix.ColumnLabels))]
	}
	if migrates && matrix.RowLabels != nil {
		matrix = conformMatrix(source, matrix, ratingNames(ratings))
		ratings = orderRatings(source, matrix.RowLabels, ratings)
	} else if migrates && len(matrix.Cells) > 0 {
		requireBestFirst(source, ratings)
	}
	columns := transitionColumns(source, matrix)
	for _, cells := range matrix.Cells {
		row := make([]float64, len(columns))
		for j, column := range columns {
			row[j] = readProbability(cells[column])
		}
		m.Matrix = append(m.Matrix, row)
	}
	if m.NotRated != "" {
		addWithdrawn(source, m.Matrix, len(ratings))
	}
	return m, ratings
}

// readProbability takes a gap or a dash for 0, which the sum of the row then confirms.
func readProbability(v settings.Value) float64 {
	if strings.Trim(v.Text(""), "-–—") == "" {
		return 0
	}
	return v.Ratio(0)
}

// withoutDefault drops the last row of a transition matrix, if it is that of default.
func withoutDefault(rows []string) []string {
	if last := len(rows) - 1; last >= 0 && slices.Contains(defaultLabels, table.Fold(rows[last])) {
		return rows[:last]
	}
	return rows
}

func orderRatings(v settings.Value, rows []string, ratings []credit.Rating) []credit.Rating {
	rows, names := withoutDefault(rows), ratingNames(ratings)
	if !slices.Equal(slices.Sorted(slices.Values(rows)), slices.Sorted(slices.Values(names))) {
		v.Errorf("its ratings are %s, but the spreads are for %s; give a spread for each of its ratings, spelt alike, and for no other", strings.Join(rows, ", "), strings.Join(names, ", "))
		return ratings
	}
	ordered := make([]credit.Rating, len(rows))
	for k, name := range rows {
		ordered[k] = ratings[slices.Index(names, name)]
	}
	return ordered
}

// transitionColumns returns the columns of the ratings, in the order of the rows, then of default, and then of withdrawals.
func transitionColumns(v settings.Value, m settings.Matrix) (columns []int) {
	if m.ColumnLabels == nil {
		for j := 0; len(m.Cells) > 0 && j < len(m.Cells[0]); j++ {
			columns = append(columns, j)
		}
		return columns
	}
	among := func(known []string) int {
		return slices.IndexFunc(m.ColumnLabels, func(label string) bool { return slices.Contains(known, table.Fold(label)) })
	}
	for _, name := range withoutDefault(m.RowLabels) {
		columns = append(columns, slices.Index(m.ColumnLabels, name))
	}
	columns = append(columns, among(defaultLabels))
	if withdrawn := among(withdrawnLabels); withdrawn >= 0 {
		columns = append(columns, withdrawn)
	}
	states := slices.DeleteFunc(slices.Clone(m.ColumnLabels), func(label string) bool { return tallyLabel.MatchString(table.Fold(label)) })
	if slices.Contains(columns, -1) || len(columns) != len(states) {
		v.Errorf("its columns are %s; head them with the ratings of its rows, then D for default, then NR for withdrawn ratings if it has those", strings.Join(m.ColumnLabels, ", "))
		return nil
	}
	return columns
}

// readIssuerCorrelation reads one number, with perhaps another within sectors, or a matrix of issuers or sectors.
func readIssuerCorrelation(v, withinSector settings.Value, m *credit.Migration) {
	if !v.Exists() || v.IsNumber() {
		m.Correlation = v.Share(0)
		if m.SectorCorrelation = withinSector.Share(m.Correlation); m.SectorCorrelation == 0 && m.Correlation > 0 {
			withinSector.Errorf("it is below the correlation across sectors; give at least that")
		}
		return
	}
	if withinSector.Exists() {
		withinSector.Errorf("correlation is a matrix, which already says this; remove one or the other")
	}
	matrix := v.Matrix()
	if m.Groups = matrix.RowLabels; m.Groups == nil {
		m.Groups = matrix.ColumnLabels
	}
	m.GroupCorrelation = correlationsIn(v, matrix, m.Groups)
}
