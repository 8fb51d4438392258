version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - intrange
    - misspell
    - nolintlint
    - rowserrcheck
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    misspell:
      locale: UK
      mode: restricted
      # Words that Go, HTTP or a library spells the American way.
      ignore-rules: [color, center, canceled, unauthorized, authorization, serialize, dialog, dialogs]
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      # Errors that a reviewer reads are whole sentences.
      checks: [all, -ST1005]
  exclusions:
    presets: [std-error-handling]
    rules:
      # These packages are deprecated for other programs, not for this one.
      - linters: [staticcheck]
        text: "SA1019: .*Not for other programs"

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [example.com/counterfoil]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
