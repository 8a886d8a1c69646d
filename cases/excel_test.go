package cases

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recourse-alm/recourse/tree"
)

func loadFiles(t *testing.T, files map[string][]byte) *Case {
	t.Helper()
	c, err := Load(t.Context(), writeFiles(t, files))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// fewScenarios returns the prices and cash flows of a case's tree file, or of a few of its generator's paths.
func fewScenarios(t *testing.T, c *Case) (numbers []float64) {
	t.Helper()
	if c.Generator != nil {
		c.Generator = &tree.Generator{Process: c.Generator.Process, Dates: c.Generator.Dates, Paths: 50, Seed: 1}
	}
	scenarios, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for node := range scenarios.Len() {
		numbers = append(numbers, slices.Concat(scenarios.Prices(node), scenarios.Flows(node))...)
	}
	return numbers
}

func TestExamplesInExcelAreTheSameCases(t *testing.T) {
	for _, example := range Examples() {
		t.Run(example.Name, func(t *testing.T) {
			files, err := example.InExcel()
			if err != nil {
				t.Fatal(err)
			}
			plain, excel := loadFiles(t, example.Files), loadFiles(t, files)
			if len(excel.Files()) != 2 || len(excel.Warnings) != len(plain.Warnings) || !strings.Contains(string(files["case.yaml"]), example.Summary) {
				t.Errorf("reads %q, with warnings %q, from\n%s", excel.Files(), excel.Warnings, files["case.yaml"])
			}
			if _, ok := plain.Model.(Portfolio); ok {
				if diff := cmp.Diff(plain.Model, excel.Model, cmpopts.EquateEmpty()); diff != "" {
					t.Error(diff)
				}
			}
			if !slices.Equal(fewScenarios(t, plain), fewScenarios(t, excel)) {
				t.Error("the scenarios differ")
			}
			compareOtherCases(t, example, files)
		})
	}
}

// compareOtherCases checks an example's further case files against those that go with its workbook.
func compareOtherCases(t *testing.T, example Example, files map[string][]byte) {
	t.Helper()
	for name, text := range example.Files {
		if name != "case.yaml" && strings.HasSuffix(name, ".yaml") {
			other := maps.Clone(example.Files)
			other["case.yaml"], files["case.yaml"] = text, files[name]
			if !slices.Equal(fewScenarios(t, loadFiles(t, other)), fewScenarios(t, loadFiles(t, files))) {
				t.Errorf("the scenarios of %s differ", name)
			}
		}
	}
}
