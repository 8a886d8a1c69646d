VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo development)
PREFIX    ?= $(HOME)/.local
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

BUILD = CGO_ENABLED=0 go build -trimpath \
	-ldflags "-s -w -X github.com/recourse-alm/recourse/internal/system/version.release=$(VERSION)"
LINT = go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
TEST = go run gotest.tools/gotestsum@v1.13.0 --format pkgname --format-hide-empty-pkg --

.PHONY: build install test lint compatible platforms emulated bench dist clean

build:
	$(BUILD) -o recourse ./cmd/recourse

install:
	$(BUILD) -o "$(DESTDIR)$(PREFIX)/bin/recourse" ./cmd/recourse
	@echo "Installed $(DESTDIR)$(PREFIX)/bin/recourse"

# This is `go test ./...`, followed by each skipped test with its reason, and the counts.
test:
	$(TEST) ./...

lint:
	@unformatted=$$(gofmt -l .); [ -z "$$unformatted" ] || { echo "Needs gofmt: $$unformatted"; exit 1; }
	$(LINT) run
	go vet ./...

# The promises to users of the last release: its Go API, and its commands, flags and results.
compatible:
	go run ./tools/apicheck
	go test ./cmd/recourse

platforms:
	@set -e; for platform in $(PLATFORMS); do \
		echo $$platform; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} $(BUILD) -o /dev/null ./cmd/recourse; \
	done

emulated:
	tools/emulate.sh windows/amd64
	tools/emulate.sh linux/arm64

# Pass flags to the table of large trees in BENCH; `go run ./tools/bench -h` lists them.
bench:
	go test -run '^$$' -bench Netlib -benchtime 1x -timeout 0 ./solvers/simplex
	go run ./tools/bench $(BENCH)

dist:
	rm -rf dist
	@set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=recourse-$(VERSION)-$$os-$$arch; \
		echo $$name; \
		GOOS=$$os GOARCH=$$arch $(BUILD) -o dist/$$name/ ./cmd/recourse; \
		cp -R README.md LICENSE docs dist/$$name/; \
		go run ./tools/notices $$platform >dist/$$name/THIRD-PARTY-NOTICES.txt; \
		if [ $$os = windows ]; then (cd dist && go run ../tools/zipdir $$name); \
		else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && if command -v sha256sum >/dev/null; then sha256sum recourse-*; else shasum -a 256 recourse-*; fi >SHA256SUMS

clean:
	rm -rf dist recourse
