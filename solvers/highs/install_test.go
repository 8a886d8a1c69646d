package highs

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

func tarball(t *testing.T, name string, content []byte) string {
	t.Helper()
	var packed bytes.Buffer
	zipped, _ := gzip.NewWriterLevel(&packed, gzip.NoCompression)
	archive := tar.NewWriter(zipped)
	err := archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))})
	_, writeErr := archive.Write(content)
	path := filepath.Join(t.TempDir(), "highs.tgz")
	if err := errors.Join(err, writeErr, archive.Close(), zipped.Close(), os.WriteFile(path, packed.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func useEmptyCache(t *testing.T) {
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, t.TempDir())
	}
}

func TestUnpackTakesTheKnownBuild(t *testing.T) {
	code, err := os.ReadFile(installedBuild(t).Path())
	if err != nil {
		t.Fatal(err)
	}
	if got, err := unpack(tarball(t, buildFile, code)); err != nil || !bytes.Equal(got, code) {
		t.Errorf("got %d bytes of %d, and the error: %v", len(got), len(code), err)
	}
}

func TestInstallRefusesAnythingElse(t *testing.T) {
	useEmptyCache(t)
	t.Setenv("PATH", t.TempDir())
	for path, want := range map[string]string{
		tarball(t, buildFile, []byte("another build")): "SHA-256",
		tarball(t, "package/README.md", nil):           "has no " + buildFile,
		"install.go":                                   "not a compressed tarball",
		"absent.tgz":                                   "absent.tgz",
		"":                                             "npm is needed",
	} {
		if _, err := Install(t.Context(), path); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave the error %v, want %q", path, err, want)
		}
	}
	if _, err := findWebAssembly(); !errors.Is(err, ErrNotInstalled) {
		t.Errorf("after refusals, got the error: %v", err)
	}
}

func TestAlteredBuildIsNotRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "highs.wasm")
	if err := os.WriteFile(path, []byte("\x00asm\x01\x00\x00\x00"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := compile(path); err == nil || !strings.Contains(err.Error(), "SHA-256") {
		t.Errorf("got the error: %v", err)
	}
}
