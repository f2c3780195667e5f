package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// progress is a bar on a terminal. Anywhere else it is nil and does nothing.
type progress struct {
	w            io.Writer
	done, total  int
	began, drawn time.Time
}

func newProgress(w io.Writer, total int) *progress {
	if f, ok := w.(*os.File); !ok || !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return &progress{w: w, total: total, began: time.Now()}
}

func (p *progress) advance() {
	if p == nil {
		return
	}
	if p.done++; time.Since(p.drawn) < 100*time.Millisecond {
		return
	}
	p.drawn = time.Now()
	const width = 30
	share := min(float64(p.done)/float64(p.total), 1)
	line := fmt.Sprintf("[%-*s] %3.0f%%  %d of %d", width, strings.Repeat("=", int(share*width)), 100*share, p.done, p.total)
	if spent := p.drawn.Sub(p.began); spent > time.Second {
		line += fmt.Sprintf("  %v left", time.Duration(float64(spent)*(1/share-1)).Round(time.Second))
	}
	_, _ = fmt.Fprintf(p.w, "\r%s\x1b[K", line)
}

func (p *progress) clear() {
	if p != nil {
		_, _ = io.WriteString(p.w, "\r\x1b[K")
	}
}
