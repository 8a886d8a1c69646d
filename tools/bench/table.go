package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
)

func writeTable(w io.Writer, peers []peer, results []result) {
	heading := []string{"Model", "Rows x columns", "recourse", "Of which solving", "Processor time", "Peak memory"}
	for _, p := range peers {
		heading = append(heading, p.name)
	}
	if peers != nil {
		heading = append(heading, "Times faster")
	}
	writeLine := func(cells []string) {
		cells = append(cells, make([]string, len(heading)-len(cells))...)
		fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | "))
	}
	writeLine(heading)
	writeLine(slices.Repeat([]string{"---"}, len(heading)))
	for _, r := range results {
		cells := []string{
			r.name, fmt.Sprintf("%d x %d", r.Size.Rows, r.Size.Columns),
			seconds(r.wall), seconds(time.Duration(r.Seconds.Solve * float64(time.Second))), seconds(r.cpu), megabytes(r.peakBytes),
		}
		for _, p := range r.peers {
			cells = append(cells, p.String())
		}
		if r.peers != nil {
			cells = append(cells, r.advantage())
		}
		writeLine(cells)
	}
}

// advantage is the time of the fastest peer with the same objective, over that of recourse.
func (r result) advantage() string {
	var best *peerResult
	for i, p := range r.peers {
		if p.remark == "" && (best == nil || p.wall < best.wall) {
			best = &r.peers[i]
		}
	}
	switch {
	case best == nil:
		return ""
	case best.stopped:
		return fmt.Sprintf("over %.1f", best.wall.Seconds()/r.wall.Seconds())
	}
	return fmt.Sprintf("%.1f", best.wall.Seconds()/r.wall.Seconds())
}

func seconds(d time.Duration) string {
	if d < 10*time.Second {
		return fmt.Sprintf("%.2f s", d.Seconds())
	}
	return fmt.Sprintf("%.0f s", d.Seconds())
}

func megabytes(bytes int64) string {
	if bytes == 0 {
		return "memory unknown"
	}
	return fmt.Sprintf("%d MB", bytes/1e6)
}
