package immune

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// boxCox is the transform ((z/unit)^λ - 1)/λ. The unit changes no pattern; it
// only keeps the powers within range.
type boxCox struct{ lambda, unit float64 }

func (b boxCox) Encode(z float64) float64 {
	log := math.Log(z / b.unit)
	if b.lambda == 0 {
		return log
	}
	return math.Expm1(b.lambda*log) / b.lambda
}

// Decode is NaN for a value that no z encodes to.
func (b boxCox) Decode(v float64) float64 {
	if b.lambda != 0 {
		v = math.Log1p(b.lambda*v) / b.lambda
	}
	return b.unit * math.Exp(v)
}

// The exponents tried are -2, -1.9, … 2.
const (
	lambdaSteps = 20
	lambdaStep  = 0.1
)

// likelihood finds the λ under which the values so far are most nearly normal,
// by maximising -log(variance of the transformed)/2 + (λ-1)·mean(log z).
type likelihood struct {
	count, unit, meanLog float64
	means, variances     [2*lambdaSteps + 1]float64
}

// add takes in a positive value. Beyond limit values, the old ones fade.
func (l *likelihood) add(z, limit float64) {
	if l.count == 0 {
		l.unit = z
	}
	z = min(max(z/l.unit, 1e-30), 1e30)
	l.count = min(l.count+1, limit)
	step := 1 / l.count
	l.meanLog += step * (math.Log(z) - l.meanLog)
	for i := range l.means {
		d := boxCox{lambdaAt(i), 1}.Encode(z) - l.means[i]
		l.means[i] += step * d
		l.variances[i] = (1 - step) * (l.variances[i] + step*d*d)
	}
}

// lambda is 1 until the values differ.
func (l *likelihood) lambda() float64 {
	best, highest := 1.0, math.Inf(-1)
	for i, variance := range l.variances {
		if score := (lambdaAt(i)-1)*l.meanLog - math.Log(variance)/2; variance > 0 && score > highest {
			best, highest = lambdaAt(i), score
		}
	}
	return best
}

func lambdaAt(i int) float64 { return float64(i-lambdaSteps) * lambdaStep }

func (l *likelihood) State(c *state.Codec) {
	state.Values(c, &l.count, &l.unit, &l.meanLog)
	state.Fixed(c, l.means[:])
	state.Fixed(c, l.variances[:])
}
