package neural

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// examples are the places in z that serve as targets. Each has all lags before it.
type examples struct {
	z       []float64
	targets []int
}

func newExamples(z []float64, trusted []bool) examples {
	e := examples{z, make([]int, 0, len(z))}
	for t := mostLag; t < len(z); t++ {
		if trusted[t] {
			e.targets = append(e.targets, t)
		}
	}
	return e
}

// split keeps the newest third back for validation.
func (e examples) split() (training, validation examples) {
	cut := len(e.targets) * 2 / 3
	return examples{e.z, e.targets[:cut]}, examples{e.z, e.targets[cut:]}
}

// train returns a new network: gradient steps on random examples shape the
// hidden units, and least squares then sets the output.
func train(shape topology, e examples, epochs int, random *rand.Rand) perceptron {
	p := newPerceptron(shape, random)
	slopes, steps := make([]float64, len(p.weights)), epochs*len(e.targets)
	for i := range steps {
		t := e.targets[random.IntN(len(e.targets))]
		p.step(e.z[:t], e.z[t], 0.3*(1-float64(i)/float64(steps)), slopes)
	}
	p.solveOutput(e)
	return p
}

// step moves the weights by rate·error·g/‖g‖², where g is the gradient. That
// removes about the share rate of the error, whatever the size of the weights.
func (p perceptron) step(z []float64, target, rate float64, slopes []float64) {
	miss := target - p.gradient(z, slopes)
	floats.AddScaled(p.weights, rate*miss/floats.Dot(slopes, slopes), slopes)
}

// solveOutput corrects the output's weights by ridge regression on the errors.
// The penalty is in proportion to the variance left unexplained, so it is firm
// on noisy data and, round by round, fades on exact data.
func (p perceptron) solveOutput(e examples) {
	const rounds, firmness, leastPenalty = 4, 30, 1e-10
	n := p.hidden + 1
	units, products, moments := make([]float64, n), make([]float64, n*n), make([]float64, n)
	squares := 0.0
	for _, t := range e.targets {
		miss := e.z[t] - p.predict(e.z[:t], units)
		squares += miss * miss
		floats.AddScaled(moments, miss, units)
		for j, unit := range units {
			floats.AddScaled(products[j*n+j:(j+1)*n], unit, units[j:])
		}
	}
	gram, correction := mat.NewSymDense(n, products), mat.NewVecDense(n, nil)
	ridge, left := mat.NewSymDense(n, nil), squares
	var cholesky mat.Cholesky
	for range rounds {
		ridge.CopySym(gram)
		for j := range n {
			ridge.SetSym(j, j, gram.At(j, j)+max(firmness*left/float64(len(e.targets)), leastPenalty))
		}
		if !cholesky.Factorize(ridge) || cholesky.SolveVecTo(correction, mat.NewVecDense(n, moments)) != nil {
			return // the gradient steps' weights stand
		}
		left = squares - 2*floats.Dot(correction.RawVector().Data, moments) + mat.Inner(correction, gram, correction)
	}
	floats.Add(p.weights[p.outputStart():], correction.RawVector().Data)
}

// meanSquaredError scores forecasts one step ahead.
func (p perceptron) meanSquaredError(e examples) float64 {
	units, sum := make([]float64, p.hidden+1), 0.0
	for _, t := range e.targets {
		miss := e.z[t] - p.predict(e.z[:t], units)
		sum += miss * miss
	}
	return sum / float64(len(e.targets))
}
