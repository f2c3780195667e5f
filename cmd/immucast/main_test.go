package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"immucast": main})
}

// TestScripts runs the transcripts in testdata/script.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "generate": generate},
	})
}

// exits STATUS ARGS... runs immucast, and requires that exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	var exit *exec.ExitError
	if err := ts.Exec("immucast", args[1:]...); !errors.As(err, &exit) || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// generate FILE FIRST STEP COUNT writes a synthetic series whose values depend
// only on their place. STEP is a duration, "month" or "month-end".
func generate(ts *testscript.TestScript, _ bool, args []string) {
	const layout = "2006-01-02T15:04"
	first, err := time.Parse(layout, args[1])
	ts.Check(err)
	count, err := strconv.Atoi(args[3])
	ts.Check(err)
	var text strings.Builder
	text.WriteString("time,value\n")
	for i := range count {
		at := first.AddDate(0, i, 0)
		if args[2] == "month-end" {
			at = at.AddDate(0, 1, -1)
		} else if args[2] != "month" {
			step, err := time.ParseDuration(args[2])
			ts.Check(err)
			at = first.Add(time.Duration(i) * step)
		}
		fmt.Fprintf(&text, "%s,%.2f\n", at.Format(layout), 500+100*math.Sin(float64(i)*math.Pi/6)+float64(i*i%17))
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text.String()), 0o600))
}

func TestInterruptWhileReading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	silent, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	var stderr strings.Builder
	if status := run(ctx, []string{"read", "-"}, stdio{silent, io.Discard, &stderr}); status != exitFailed || stderr.String() != "immucast: interrupted\n" {
		t.Errorf("got status %d and %q", status, stderr.String())
	}
}

func TestDayWithoutMidnight(t *testing.T) {
	zone, err := fileFlags{TZ: "America/Sao_Paulo"}.zone()
	if err != nil {
		t.Fatal(err)
	}
	if end, err := parseDay("--score-to", "2018-11-03", 1, zone); err != nil || end.Format(time.RFC3339) != "2018-11-04T01:00:00-02:00" {
		t.Errorf("got %v, %v", end, err)
	}
}
