version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocognit, intrange, misspell, nilerr, revive, unconvert, unparam, usetesting, wastedassign]
  settings:
    gocognit:
      min-complexity: 30
    errcheck:
      # Text for people goes to a terminal, or to a buffer that keeps its first error.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    errorlint:
      asserts: false
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
