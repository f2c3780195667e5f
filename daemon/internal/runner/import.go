package runner

import (
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

const (
	// shownPeriods is how many of an import's last periods publish their one-step
	// results: the week that the charts open on, at half-hours.
	shownPeriods = 336
	// importedPerPoint is how many imported points weigh as one when a snapshot is
	// due. The import's end takes one anyway.
	importedPerPoint = 64
)

// importing says which results of an import's part are published.
type importing struct {
	// Periods' values are shown from the point at firstShown on, and readings' periods from shownFrom.
	firstShown int
	shownFrom  time.Time
	last       bool
}

// hides reports whether a period's result is too far from the import's end to be published.
func (im *importing) hides(point int, result *online.Result) bool {
	return im != nil && (point < im.firstShown || result.Origin.Before(im.shownFrom))
}

func importedPoints(m *Message) []wire.Point {
	part, _ := wire.ParseImportPart(m.Body)
	return part.Points
}

// importPart learns history as takePoints does, but publishes little. The last part is a merge too.
func (s *Series) importPart(m *Message, r *Reporter) Effect {
	part, err := wire.ParseImportPart(m.Body)
	if err != nil {
		r.refuse(reasonCommand, err.Error(), m.Body)
		return Effect{}
	}
	r.importing = &importing{last: part.After == 0}
	defer func() { r.importing = nil }()
	if first := part.Points[0]; !isReading(s.config, first) {
		r.importing.firstShown = len(part.Points) + part.After - shownPeriods
	} else if stage, err := online.NewPeriods(s.config, false); err == nil {
		last, _ := instants(wire.Point{Time: part.Last, Local: first.Local}, zoneOf(s.config))
		r.importing.shownFrom = last.Add(-(shownPeriods + 1) * stage.Step()).Add(time.Second)
	}
	effect := s.takePoints(m, r, part.Points)
	if effect.Points /= importedPerPoint; !r.importing.last || effect.Rebuild != nil || s.model == nil {
		return effect
	}
	if effect = s.merge(m, r); effect.Rebuild == nil && r.forecasts == 0 {
		var status online.Status
		if s.change(func() { status, _ = s.status() }); len(status.Forecasts) > 0 {
			r.forecast(s.curveMessage(r, status))
		}
	}
	effect.SaveSoon = true
	return effect
}

func (p *plan) importPart(m *Message) {
	if part, err := wire.ParseImportPart(m.Body); err == nil {
		if p.addPoints(m, part.Points); part.After == 0 {
			p.sortAt(m.Seq)
		}
	}
}
