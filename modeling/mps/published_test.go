package mps

import (
	"path/filepath"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// The sizes are those of the Netlib and MIPLIB indexes, less the objective row and its entries.
func TestReadsPublishedModels(t *testing.T) {
	for file, want := range map[string][2]int{
		"netlib/afiro": {27, 32}, "netlib/forplan": {161, 421}, "netlib/e226": {223, 282},
		"netlib/boeing2": {166, 143}, "netlib/blend": {74, 83}, "miplib/p0033": {16, 33}, "miplib/flugpl": {18, 18},
	} {
		p, _, err := ReadFile(testenv.Shared(t, "data", filepath.FromSlash(file)+".mps.gz"))
		if err != nil {
			t.Fatal(err)
		}
		if got := [2]int{p.Rows(), p.Cols()}; got != want {
			t.Errorf("%s has %v rows and columns, want %v", file, got, want)
		}
	}
}
