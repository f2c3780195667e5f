package online_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/immucast/immucast/online"
)

// TestFeedTranscripts plays testdata/feeds. A line is one of
//
//	series KEY=VALUE…                     begin a new series
//	STAMP VALUE [stored=TIME] [start] -> OUTCOME [REASON] [PERIOD]
//	status KEY=VALUE…                     check the status
//
// The series is saved and restored before every point.
func TestFeedTranscripts(t *testing.T) {
	files, _ := filepath.Glob("testdata/feeds/*.txt")
	if len(files) == 0 {
		t.Fatal("no transcripts")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			var p player
			for n, line := range strings.Split(string(need(os.ReadFile(file))(t)), "\n") {
				if words := strings.Fields(line); len(words) > 0 && words[0] != "#" {
					if got := p.play(t, words); got != "" {
						t.Errorf("line %d: %s\n\tgot %s", n+1, line, got)
					}
				}
			}
		})
	}
}

type player struct {
	config online.Config
	series *online.Series
}

// play returns what happened, if that is not what the line says.
func (p *player) play(t *testing.T, words []string) string {
	keys := map[string]string{}
	for _, word := range words {
		key, value, _ := strings.Cut(word, "=")
		keys[key] = value
	}
	switch words[0] {
	case "series":
		late, _ := strconv.Atoi(keys["late"])
		p.config = online.Config{Kind: keys["kind"], Step: keys["step"], Timezone: keys["tz"], Stamp: keys["stamp"], LateWindow: late}
		p.series = need(online.New("feed", p.config))(t)
		return ""
	case "status":
		s := p.series.Status()
		got := fmt.Sprintf(" points=%d flagged=%d suspect=%s value=%g first=%s ", s.Points, s.Flagged, s.Suspect, s.Value, s.First.Format(time.RFC3339))
		return unlessAll(got, words[1:], " ")
	}

	m := online.Measurement{Value: need(strconv.ParseFloat(words[1], 64))(t)}
	if _, m.Start = keys["start"]; keys["stored"] != "" {
		m.Received = need(time.Parse(time.RFC3339, keys["stored"]))(t)
	}
	layout := time.RFC3339
	if m.Local = len(words[0]) <= len(time.DateTime); m.Local {
		layout = layout[:len(words[0])]
	}
	m.Time = need(time.Parse(layout, words[0]))(t)

	p.series = restored(t, p.series, p.config)
	before := string(p.series.AppendSnapshot(nil))
	r := p.series.Observe(m)
	if r.Outcome == online.Duplicate && before != string(p.series.AppendSnapshot(nil)) {
		return "a duplicate that changed the state"
	}
	if (r.Reason == "") != (r.Detail == "") {
		return "a reason or a detail alone"
	}
	_, want, _ := strings.Cut(strings.Join(words, " "), "->")
	return unlessAll(fmt.Sprintf(" %s %s %s (%s)", r.Outcome, r.Reason, r.Origin.Format(time.RFC3339), r.Detail), strings.Fields(want), "")
}

// unlessAll returns got, unless it has every word, each followed by end.
func unlessAll(got string, words []string, end string) string {
	for _, word := range words {
		if !strings.Contains(got, " "+word+end) {
			return got
		}
	}
	return ""
}

func need[T any](v T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return v
	}
}

func restored(tb testing.TB, s *online.Series, c online.Config) *online.Series {
	tb.Helper()
	return need(online.Restore("feed", c, s.AppendSnapshot(nil)))(tb)
}
