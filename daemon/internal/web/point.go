package web

import (
	"time"

	"github.com/immucast/immucast/online"
)

// Point is one measured period, beside what had been forecast for it one
// period before.
type Point struct {
	Time     time.Time `json:"time"`
	Actual   Number    `json:"actual"`
	Forecast Number    `json:"forecast"`
	Lo80     Number    `json:"lo80"`
	Hi80     Number    `json:"hi80"`
	Lo95     Number    `json:"lo95"`
	Hi95     Number    `json:"hi95"`
	// Threshold is the size of error at which a spike alert fires.
	Threshold Number `json:"threshold"`
	// Flag is why the measurement was kept out of learning, if it was.
	Flag string `json:"flag,omitempty"`
	// Weights are the experts' shares of the next forecast, by model.
	Weights map[string]Number `json:"weights,omitempty"`
}

// newPoint describes a measurement that was learned or flagged.
func newPoint(r online.Result) Point {
	f := newForecast(r.Expected)
	p := Point{
		Time: r.Origin, Actual: Number(r.Actual), Threshold: Number(r.Threshold), Flag: r.Reason,
		Forecast: f.Value, Lo80: f.Lo80, Hi80: f.Hi80, Lo95: f.Lo95, Hi95: f.Hi95,
		Weights: make(map[string]Number, len(r.Weights)),
	}
	for _, w := range r.Weights {
		p.Weights[w.Model] = Number(w.Share)
	}
	return p
}
