// Command recourse manages assets and liabilities by stochastic programming.
package main

import (
	"os"

	"github.com/recourse-alm/recourse/cmd/recourse/internal/cli"
	"github.com/recourse-alm/recourse/internal/system/memory"
)

func main() {
	memory.Confine()
	os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
}
