package neural

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// perceptron has one hidden layer:
//
//	ẑ(t) = v(0) + Σ v(j)·tanh(w(j,0) + Σ w(j,k)·z(t - lags[k]))
type perceptron struct {
	topology
	// weights has each hidden unit's, then the output's, a bias last in each.
	weights []float64
}

// newPerceptron draws weights small enough for the units to start almost linear.
func newPerceptron(shape topology, random *rand.Rand) perceptron {
	p := perceptron{shape, make([]float64, shape.size())}
	for i := range p.weights {
		p.weights[i] = 0.3 * random.NormFloat64() / math.Sqrt(float64(len(p.lags)+1))
	}
	return p
}

// outputStart is where the output's weights begin.
func (p perceptron) outputStart() int { return p.hidden * (len(p.lags) + 1) }

// predict returns ẑ for the period after z, and leaves in units the output of
// each hidden unit, followed by a 1 for the bias.
func (p perceptron) predict(z, units []float64) float64 {
	width := len(p.lags) + 1
	for j := range p.hidden {
		w := p.weights[j*width : (j+1)*width]
		sum := w[width-1]
		for k, lag := range p.lags {
			sum += w[k] * z[len(z)-lag]
		}
		units[j] = math.Tanh(sum)
	}
	units[p.hidden] = 1
	return floats.Dot(units, p.weights[p.outputStart():])
}

// gradient is like predict, and fills slopes with ∂ẑ/∂weight by backpropagation.
func (p perceptron) gradient(z, slopes []float64) float64 {
	units, output := slopes[p.outputStart():], p.weights[p.outputStart():]
	prediction := p.predict(z, units)
	width := len(p.lags) + 1
	for j := range p.hidden {
		s, delta := slopes[j*width:(j+1)*width], output[j]*(1-units[j]*units[j])
		for k, lag := range p.lags {
			s[k] = delta * z[len(z)-lag]
		}
		s[width-1] = delta
	}
	return prediction
}
