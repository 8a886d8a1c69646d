package report_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"

	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/report"
)

// A case is solved, its plan is tried on fresh paths, and the findings go to a workbook.
func Example_validatedPlan() {
	ctx := context.Background()
	c, err := cases.Load(ctx, "testdata/case.yaml")
	if err != nil {
		log.Fatal(err)
	}
	result, err := validate.Case(ctx, c, validate.Options{Paths: 500, Seeds: 3})
	if err != nil {
		log.Fatal(err)
	}
	if result.Empty {
		log.Fatal("there is no plan: ", result.Status)
	}
	var workbook bytes.Buffer // or a file
	if err := report.Validation(result).WriteWorkbook(ctx, &workbook, report.WorkbookOptions{}); err != nil {
		log.Fatal(err)
	}
	wealth := result.OutOfSample.ExpectedWealth
	fmt.Printf("keep %.0f in cash; the tree expects %.1f, and fresh paths give %.1f\n", result.Plan.Cash[0], wealth.InSample, wealth.Mean)
	// Output: keep 74 in cash; the tree expects 103.6, and fresh paths give 103.6
}

// A fault in the input says where it is.
func Example_inputError() {
	_, err := cases.Load(context.Background(), "testdata/faulty.yaml")
	var input *cases.InputError
	if errors.As(err, &input) {
		fmt.Printf("%s is at fault, in %s at %s\n", input.Key, filepath.Base(input.Place.File), input.Place.Spot)
	}
	// Output: alm.cash is at fault, in faulty.yaml at line 11
}
