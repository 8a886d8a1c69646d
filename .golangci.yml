version: "2"
linters:
  default: standard
  enable: [copyloopvar, depguard, errorlint, gocognit, intrange, misspell, nilerr, revive, unconvert, unparam, usetesting, wastedassign]
  settings:
    gocognit:
      min-complexity: 30
    errcheck:
      # Text for people goes to a terminal, or to a buffer that keeps its first error.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    errorlint:
      asserts: false
    # Each folder imports only the floors beneath it: see docs/architecture.md. Nothing lies above
    # report but the command, whose packages Go itself keeps private.
    depguard:
      rules:
        internal:
          files: ["${config-path}/internal/**", "!${config-path}/internal/testsupport/**"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "internal lies beneath every other folder"}]
        modeling:
          files: ["${config-path}/modeling/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
            - github.com/recourse-alm/recourse/modeling
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "modeling builds only on internal"}]
        tree:
          files: ["${config-path}/tree/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
            - github.com/recourse-alm/recourse/tree
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "generators know no model"}]
        solvers:
          files: ["${config-path}/solvers/**"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
            - github.com/recourse-alm/recourse/modeling
            - github.com/recourse-alm/recourse/solvers
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "solvers know no finance"}]
        formulations:
          files: ["${config-path}/formulations/**", "!${config-path}/formulations/internal/solvetest/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
            - github.com/recourse-alm/recourse/modeling
            - github.com/recourse-alm/recourse/tree
            - github.com/recourse-alm/recourse/formulations
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "formulations know no solver and no case"}]
        # The tests of these three folders may solve a model and measure a tree.
        lower-tests:
          files: ["${config-path}/modeling/**", "${config-path}/tree/**", "${config-path}/formulations/**"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
            - github.com/recourse-alm/recourse/modeling
            - github.com/recourse-alm/recourse/tree
            - github.com/recourse-alm/recourse/solvers
            - github.com/recourse-alm/recourse/formulations
            - github.com/recourse-alm/recourse/analysis/diagnose/martingale
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "a test that needs a case or a report belongs on a higher floor"}]
        cases:
          files: ["${config-path}/cases/**"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
            - github.com/recourse-alm/recourse/modeling
            - github.com/recourse-alm/recourse/tree
            - github.com/recourse-alm/recourse/solvers
            - github.com/recourse-alm/recourse/formulations
            - github.com/recourse-alm/recourse/cases
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "cases reads a case, and analysis carries it out"}]
        analysis:
          files: ["${config-path}/analysis/**", "!${config-path}/analysis/**example*_test.go"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
            - github.com/recourse-alm/recourse/modeling
            - github.com/recourse-alm/recourse/tree
            - github.com/recourse-alm/recourse/solvers
            - github.com/recourse-alm/recourse/formulations
            - github.com/recourse-alm/recourse/cases
            - github.com/recourse-alm/recourse/analysis
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "an analysis returns a typed result, with no report in it"}]
        renderers:
          files: ["${config-path}/report/internal/document/**", "${config-path}/report/internal/terminal/**", "${config-path}/report/internal/workbook/**"]
          list-mode: lax
          allow:
            - github.com/recourse-alm/recourse/internal/
            - github.com/recourse-alm/recourse/report/internal/document
            - github.com/recourse-alm/recourse/report/internal/terminal
            - github.com/recourse-alm/recourse/report/internal/workbook
          deny: [{pkg: github.com/recourse-alm/recourse/, desc: "renderers know no finance"}]
        test-support:
          files: ["!$test", "!**/testsupport/**", "!**/internal/{conformance,solvetest,testset}/**"]
          list-mode: lax
          deny: [{pkg: github.com/recourse-alm/recourse/internal/testsupport, desc: "only tests may import test support"}]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
