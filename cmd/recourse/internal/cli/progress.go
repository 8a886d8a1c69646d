package cli

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress is one line, rewritten in place, that says what is being done. It shows only on a terminal.
type progress struct {
	terminal bool
	w        io.Writer
	mutex    sync.Mutex
	spinner  *progressbar.ProgressBar
}

func newProgress(w io.Writer) *progress {
	file, ok := w.(*os.File)
	return &progress{w: w, terminal: ok && term.IsTerminal(int(file.Fd()))}
}

func (p *progress) show(line string) {
	if !p.terminal {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.spinner == nil {
		p.spinner = progressbar.NewOptions(-1, progressbar.OptionSetWriter(p.w), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetElapsedTime(true), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSpinnerType(9))
	}
	p.spinner.Describe(line)
}

func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.spinner != nil {
		_ = p.spinner.Finish() // a terminal that has gone needs no clearing
		p.spinner = nil
	}
}
