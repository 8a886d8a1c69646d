package ipm

import (
	"fmt"
	"os"
	"strconv"
)

func env(name string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("IPM_"+name), 64); err == nil {
		return v
	}
	return d
}

var debug = env("DEBUG", 0) > 0

func debugf(format string, args ...any) {
	if debug {
		fmt.Printf(format, args...)
	}
}
