package immune

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// pair is an input pattern x and the output pattern y that followed it.
type pair struct {
	x, y []float32
	// day is when x ended, as in [models.Period].
	day int32
	// percent is the percentage error that a miss of 1 in y amounts to.
	percent float32
}

// coding takes values to patterns: x = (z - mean)/spread and
// y = (z - base)/spread, with spread the root of x's summed squared deviations.
type coding struct{ mean, spread, base float64 }

// greatestOutput bounds y, which is huge after an almost flat x.
const greatestOutput = 10

// codeInput writes the pattern of some values, and returns their coding with
// their mean as its base. A flat stretch has a pattern of zeros.
func codeInput(x []float32, values []float64) coding {
	offset, squares := 0.0, 0.0
	for _, v := range values {
		offset += (v - values[0]) / float64(len(values))
	}
	mean := values[0] + offset
	for _, v := range values {
		squares += (v - mean) * (v - mean)
	}
	c := coding{mean: mean, spread: max(math.Sqrt(squares), 1e-12*math.Abs(mean), 1e-150), base: mean}
	for i, v := range values {
		x[i] = float32((v - mean) / c.spread)
	}
	return c
}

// codeOutput fills in a pair's y from the values that followed, given how much
// one percent of them is.
func (c coding) codeOutput(p *pair, values []float64, onePercent float64) {
	for i, v := range values {
		p.y[i] = float32(min(max((v-c.base)/c.spread, -greatestOutput), greatestOutput))
	}
	// The bound gives values near zero a large error rather than an infinite one.
	p.percent = float32(c.spread / max(onePercent, c.spread/1e4))
}

func (c coding) decodeOutput(y float64) float64 { return c.base + c.spread*y }

// missedBy is δ, the mean percentage error of q as a forecast of the pair's y.
func (p pair) missedBy(q []float32) float32 {
	var sum float32
	for i, v := range q {
		sum += math.Float32frombits(math.Float32bits(v-p.y[i]) &^ (1 << 31)) // |v - y|
	}
	return p.percent * sum / float32(len(q))
}

// separation is the Euclidean distance between two patterns.
func separation(a, b []float32) float32 {
	var sum float32
	// Four at a time, so that each addition need not wait for the last.
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		d0, d1, d2, d3 := a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
		sum += (d0*d0 + d1*d1) + (d2*d2 + d3*d3)
	}
	for i, v := range a {
		sum += (v - b[i]) * (v - b[i])
	}
	return float32(math.Sqrt(float64(sum)))
}

// affinityWithin is max(0, 1 - d/r).
func affinityWithin(d, r float32) float64 {
	if d >= r {
		return 0
	}
	return 1 - float64(d)/float64(r)
}

// pairs is a table with a fixed number of rows.
type pairs struct {
	inputs, outputs int
	patterns        []float32
	days            []int32
	percents        []float32
}

func newPairs(rows, inputs, outputs int) pairs {
	return pairs{inputs, outputs, make([]float32, rows*(inputs+outputs)), make([]int32, rows), make([]float32, rows)}
}

func (t *pairs) x(row int) []float32 { return t.patterns[row*(t.inputs+t.outputs):][:t.inputs] }

func (t *pairs) y(row int) []float32 {
	return t.patterns[row*(t.inputs+t.outputs)+t.inputs:][:t.outputs]
}

// at returns a row, whose patterns stay those of the table.
func (t *pairs) at(row int) pair { return pair{t.x(row), t.y(row), t.days[row], t.percents[row]} }

func (t *pairs) put(row int, p pair) {
	copy(t.x(row), p.x)
	copy(t.y(row), p.y)
	t.days[row], t.percents[row] = p.day, p.percent
}

func (t *pairs) State(c *state.Codec) {
	state.Fixed(c, t.patterns)
	state.Fixed(c, t.days)
	state.Fixed(c, t.percents)
}

// antigens is the latest pairs seen, the newest taking the oldest's row.
type antigens struct {
	pairs
	held, next int
	// Running means, from each new antigen, of the distance to its nearest
	// forerunner and of that one's δ. Automatic limits are set from them.
	usualDistance, usualMiss float32
}

// add stores an antigen and returns its row.
func (a *antigens) add(p pair) int {
	if a.held > 0 {
		nearest, least := 0, float32(math.MaxFloat32)
		for row := range a.held {
			if d := separation(a.x(row), p.x); d < least {
				nearest, least = row, d
			}
		}
		n := float32(min(a.held, 50))
		a.usualDistance += (least - a.usualDistance) / n
		a.usualMiss += (p.missedBy(a.y(nearest)) - a.usualMiss) / n
	}
	row := a.next
	a.put(row, p)
	a.held, a.next = max(a.held, row+1), (row+1)%len(a.days)
	return row
}

func (a *antigens) State(c *state.Codec) {
	a.pairs.State(c)
	c.Bounded(&a.held, 0, len(a.days))
	c.Bounded(&a.next, 0, min(a.held, len(a.days)-1))
	state.Values(c, &a.usualDistance, &a.usualMiss)
}
