// Command zipdir writes the folder DIR to DIR.zip, so that `make dist` needs no zip program.
package main

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"log"
	"os"

	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: zipdir DIR")
	}
	err := atomicfile.Write(context.Background(), os.Args[1]+".zip", func(w io.Writer) error {
		archive := zip.NewWriter(w)
		return errors.Join(archive.AddFS(os.DirFS(os.Args[1])), archive.Close())
	})
	if err != nil {
		log.Fatal(err)
	}
}
