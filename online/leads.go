package online

import (
	"math"
	"slices"
	"time"

	"github.com/immucast/immucast/internal/leads"
	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/online/internal/bylead"
)

// LeadScores is the accuracy at one lead time. With nothing scored, its numbers are NaN.
type LeadScores struct {
	// Lead is in periods, and Scored counts the forecasts.
	Lead, Scored int
	// MAE and NaiveMAE are in the user's units. Naive is the last value at the
	// origin, so a day ahead it is the same time the day before.
	MAE, NaiveMAE float64
	// Percent is the MAE as a percentage of the mean absolute actual.
	Percent float64
	// Cover80 and Cover95 are the percentages of actuals inside the intervals.
	Cover80, Cover95 float64
}

// dayLead is the lead of a day ahead, or 0 if the curve has none.
func (p *plan) dayLead() int {
	if lead := int(24 * time.Hour / p.calendar.Step()); lead <= p.Horizon {
		return lead
	}
	return 0
}

// scoredLeads are 1, 2, 3, 4, 6, 8, 12 and so on, a day ahead, and the horizon.
func (p *plan) scoredLeads() []int {
	all := leads.Anchors(p.Horizon)
	if at, found := slices.BinarySearch(all, p.dayLead()); !found && p.dayLead() > 0 {
		all = slices.Insert(all, at, p.dayLead())
	}
	return all
}

// leadScores puts a record in the user's terms. The Lead of dayAhead is 0 if there is none.
func (p *plan) leadScores(record []bylead.Lead) (all []LeadScores, dayAhead LeadScores) {
	dayAhead = newLeadScores(0, bylead.Means{})
	for _, l := range record {
		all = append(all, newLeadScores(l.Lead, l.Means))
		if l.Lead == p.dayLead() {
			dayAhead = all[len(all)-1]
		}
	}
	return all, dayAhead
}

func newLeadScores(lead int, m bylead.Means) LeadScores {
	nan := math.NaN()
	if m.Count == 0 {
		return LeadScores{lead, 0, nan, nan, nan, nan, nan}
	}
	return LeadScores{lead, int(m.Count), m.Error, m.NaiveError, 100 * (1 - skill(m.Error, m.Size)), 100 * m.In80, 100 * m.In95}
}

func (f Forecast) beside(naive float64) bylead.Forecast {
	return bylead.Forecast{Value: f.Value, Lo80: f.Lo80, Hi80: f.Hi80, Lo95: f.Lo95, Hi95: f.Hi95, Naive: naive}
}

// leadCard scores every forecast of a backtest at the scored leads.
type leadCard struct {
	leads []bylead.Lead
	naive []float64 // a ring of the last value, by origin
}

func newLeadCard(p *plan) *leadCard {
	c := &leadCard{naive: make([]float64, 2*p.Horizon+1)}
	for _, lead := range p.scoredLeads() {
		c.leads = append(c.leads, bylead.Lead{Lead: lead})
	}
	return c
}

func (c *leadCard) note(origin int64, naive float64) {
	c.naive[num.RingPlace(origin, len(c.naive))] = naive
}

// add takes the forecasts for one period, by horizon.
func (c *leadCard) add(index int64, forecasts []Forecast, actual float64) {
	for i := range c.leads {
		l := &c.leads[i]
		if f := forecasts[l.Lead-1]; f.Horizon > 0 {
			l.Add(f.beside(c.naive[num.RingPlace(index-int64(l.Lead), len(c.naive))]), actual, math.MaxInt64)
		}
	}
}
