#!/usr/bin/env bash
# Runs the main example, the released commands and part of the tests on another platform:
# windows/amd64 under Wine, or linux/arm64 under QEMU. `make emulated` runs both.
# It needs Debian's wine, wine64, gcc-mingw-w64-x86-64-win32, qemu-user and libc6-arm64-cross on an x86-64 machine.
set -euo pipefail
cd "$(dirname "$0")/.."
platform=${1:?give windows/amd64 or linux/arm64}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CGO_ENABLED=0
# The emulated tests cannot start this machine's programs, so they must be free to skip.
unset CI
test_flags=(-vet off -skip Netlib)

start_wine() {
	# Without mscoree and mshtml, Wine does not offer to download Mono and Gecko.
	export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
	unset DISPLAY
	mkdir "$WINEPREFIX"
	wineserver --persistent
	trap 'wineserver --kill; wineserver --wait; rm -rf "$work"' EXIT
	wine wineboot --init >"$work/wineboot.log" 2>&1

	# Go takes its random numbers from a library that Wine 8 lacks.
	x86_64-w64-mingw32-gcc -shared -x c -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" - -ladvapi32 <<-'C'
		#include <windows.h>
		BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
		__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return SystemFunction036(data, size); }
	C

	# Wine 8 also lacks the call by which Go removes a test's folder, so tests take Go's way for older Windows.
	cat >"$work/wine.go" <<-'GO'
		package testing
		import "internal/syscall/windows"
		func init() { windows.TestDeleteatFallback = true }
	GO
	printf '{"Replace": {"%s/src/testing/wine.go": "%s/wine.go"}}' "$(go env GOROOT)" "$work" >"$work/overlay.json"
	test_flags+=(-overlay "$work/overlay.json")
}

case $platform in
windows/amd64)
	# Windows differs in paths, renames and line ends, so these are the packages that use files.
	emulator=wine binary=$work/recourse.exe
	packages=(./internal/input/... ./internal/system/... ./modeling/... ./tree ./cases ./cmd/recourse/internal/cli)
	start_wine
	;;
linux/arm64)
	# ARM fuses multiplications with additions and has no vector kernels, so these are the numerical packages.
	emulator=qemu-aarch64 binary=$work/recourse
	export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
	packages=(./internal/input/units ./internal/numeric/... ./tree/curve ./tree/market ./tree/internal/kernel
		./formulations/risk ./solvers ./solvers/internal/lu ./solvers/ipm ./solvers/internal/interior/... ./solvers/simplex)
	;;
*)
	echo "There is no emulator for $platform." >&2
	exit 2
	;;
esac

for_platform() { GOOS=${platform%/*} GOARCH=${platform#*/} go "$1" -trimpath "${@:2}"; }

for_platform build -o "$binary" ./cmd/recourse
printf '#!/bin/sh\nexec %s "%s" "$@"\n' "$emulator" "$binary" >"$work/emulated"
chmod +x "$work/emulated"
(cd "$work" && ./emulated init --excel alm-multistage plan && ./emulated run plan/case.yaml -o plan.xlsx)

status=0
go test -count 1 ./cmd/recourse -run Released -binary "$work/emulated" || status=1
for_platform test "${test_flags[@]}" -exec "$emulator" "${packages[@]}" || status=1
exit $status
