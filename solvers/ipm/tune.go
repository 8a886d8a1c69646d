package ipm

import (
	"fmt"
	"github.com/recourse-alm/recourse/solvers/ipm/internal/tails"
	"os"
	"strconv"
)

func env(name string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("IPM_"+name), 64); err == nil {
		return v
	}
	return d
}

func init() { tails.Bands, tails.Ratio = int(env("BANDS", 6)), env("RATIO", 2) }

var debug = env("DEBUG", 0) > 0

func debugf(format string, args ...any) {
	if debug {
		fmt.Printf(format, args...)
	}
}
