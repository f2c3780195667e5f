package online

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/online/internal/interval"
)

// roundingNoise is the share of the forecast below which an actual is a zero
// that arithmetic has smudged. Dividing by it would swamp the MAPE.
const roundingNoise = 1e-12

// scorecard adds up a backtest's errors at one lead time.
type scorecard struct {
	lead     int
	opinions []opinion // a ring, by target

	targets, zeros     int
	mean, spread       float64 // of the actuals, by Welford's method
	blend, naive       errorSums
	experts            []errorSums
	abstained, weights []float64
	banded, in80, in95 int
	pinball            float64
}

// opinion is what naive and each expert said of one target, in the user's units.
type opinion struct {
	naive            float64
	experts, weights []float64
}

type errorSums struct{ absolute, squared, relative float64 }

func newScorecard(lead, experts int) *scorecard {
	c := &scorecard{
		lead: lead, opinions: make([]opinion, lead+1), experts: make([]errorSums, experts),
		abstained: make([]float64, experts), weights: make([]float64, experts),
	}
	for i := range c.opinions {
		c.opinions[i] = opinion{experts: make([]float64, experts), weights: make([]float64, experts)}
	}
	return c
}

// note keeps the opinions behind the series' current curve.
func (c *scorecard) note(s *Series, naive float64) {
	o := &c.opinions[num.RingPlace(s.past.Index()+int64(c.lead), len(c.opinions))]
	forecasts, weights := s.opinions(c.lead)
	o.naive = naive
	copy(o.weights, weights)
	for k, f := range forecasts {
		if o.experts[k] = f; !math.IsNaN(f) {
			o.experts[k] = s.past.Decode(f)
		}
	}
}

func (c *scorecard) add(index int64, f Forecast, actual float64) {
	c.targets++
	if math.Abs(actual) <= roundingNoise*math.Abs(f.Value) {
		actual = 0
		c.zeros++
	}
	step := actual - c.mean
	c.mean += step / float64(c.targets)
	c.spread += step * (actual - c.mean)

	o := &c.opinions[num.RingPlace(index, len(c.opinions))]
	c.blend.add(f.Value, actual)
	c.naive.add(o.naive, actual)
	for k, forecast := range o.experts {
		if math.IsNaN(forecast) {
			forecast = o.naive
			c.abstained[k]++
		}
		c.experts[k].add(forecast, actual)
		c.weights[k] += o.weights[k]
	}
	if !math.IsNaN(f.Lo80) {
		c.addBands(f, actual)
	}
}

func (c *scorecard) addBands(f Forecast, actual float64) {
	c.banded++
	if f.Lo80 <= actual && actual <= f.Hi80 {
		c.in80++
	}
	if f.Lo95 <= actual && actual <= f.Hi95 {
		c.in95++
	}
	for i, bound := range (interval.Bounds{f.Lo95, f.Lo80, f.Hi80, f.Hi95}) {
		level := interval.Levels[i]
		c.pinball += max(level*(actual-bound), (level-1)*(actual-bound)) / float64(len(interval.Levels))
	}
}

func (e *errorSums) add(forecast, actual float64) {
	err := math.Abs(actual - forecast)
	e.absolute += err
	e.squared += err * err
	if actual != 0 {
		e.relative += err / math.Abs(actual)
	}
}

func (c *scorecard) scores(specs []string) HorizonScores {
	n, banded := float64(c.targets), float64(c.banded)
	of := func(e errorSums) Scores {
		return Scores{
			MAE: e.absolute / n, RMSE: math.Sqrt(e.squared / n), MAPE: 100 * e.relative / float64(c.targets-c.zeros),
			R2: skill(e.squared, c.spread), Skill: skill(e.absolute, c.naive.absolute),
		}
	}
	all := HorizonScores{
		Horizon: c.lead, Targets: c.targets, Zeros: c.zeros, Blend: of(c.blend), Naive: of(c.naive),
		Cover80: 100 * float64(c.in80) / banded, Cover95: 100 * float64(c.in95) / banded, Pinball: c.pinball / banded,
	}
	for k, spec := range specs {
		all.Experts = append(all.Experts, ExpertScores{spec, of(c.experts[k]), c.abstained[k] / n, c.weights[k] / n})
	}
	return all
}

// skill is the share of a baseline's loss that was saved.
func skill(loss, baseline float64) float64 {
	if baseline == 0 {
		return math.NaN()
	}
	return 1 - loss/baseline
}
