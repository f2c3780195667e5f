package neural

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/immucast/immucast/internal/shareddata"
)

// lorenz samples x of the Lorenz system (10, 28, 8/3) on its attractor, by
// fourth-order Runge-Kutta.
func lorenz(n int, step float64) []float64 {
	const h, transient = 0.001, 1000
	type point [3]float64
	slope := func(p, k point, by float64) point {
		x, y, z := p[0]+by*k[0], p[1]+by*k[1], p[2]+by*k[2]
		return point{10 * (y - x), 28*x - y - x*z, x*y - 8.0/3*z}
	}
	p, xs := point{1, 1, 1}, make([]float64, transient+n)
	for i := range xs {
		for range int(math.Round(step / h)) {
			k1 := slope(p, point{}, 0)
			k2 := slope(p, k1, h/2)
			k3 := slope(p, k2, h/2)
			k4 := slope(p, k3, h)
			for j := range p {
				p[j] += h / 6 * (k1[j] + 2*k2[j] + 2*k3[j] + k4[j])
			}
		}
		xs[i] = p[0]
	}
	return xs[transient:]
}

// TestPaperLorenz runs the paper's search, 10 generations of 10 cells and their
// clones, on 1,600 points to train and 1,600 to validate. The paper reports the
// errors on the validation points, which chose the network; ours are on 1,600
// more. It gives no sampling step, and errors depend on it strongly, so its
// figures are required at the customary 0.01 and coarser steps are only shown.
func TestPaperLorenz(t *testing.T) {
	shareddata.PaperExperiment(t)
	const n, paperOne, paperTen = 1600, 7.9e-4, 0.0174
	t.Logf("paper: RMSE %.1e one step ahead, %.4f ten steps ahead", paperOne, paperTen)
	for _, step := range []float64{0.01, 0.02, 0.05} {
		z := lorenz(3*n, step)
		low, high := floats.Min(z[:n]), floats.Max(z[:n])
		floats.AddConst(-(low+high)/2, z)
		floats.Scale(2/(high-low), z)
		trusted := slices.Repeat([]bool{true}, n)
		best := choose(newExamples(z[:n], trusted), newExamples(z[n:2*n], trusted))

		units := make([]float64, best.hidden+1)
		network := func(z []float64) float64 { return best.predict(z, units) }
		naive := func(z []float64) float64 { return z[len(z)-1] }
		one, ten := rmseAhead(z[2*n:], 1, network), rmseAhead(z[2*n:], 10, network)
		t.Logf("step %.2f: RMSE %.1e and %.4f; naive %.1e and %.4f; lags %v, %d hidden units",
			step, one, ten, rmseAhead(z[2*n:], 1, naive), rmseAhead(z[2*n:], 10, naive), best.lags, best.hidden)
		if step == 0.01 && !(one <= paperOne && ten <= paperTen) {
			t.Error("the errors are above the paper's")
		}
	}
}

// choose returns the network with the least validation error that a search finds.
func choose(training, validation examples) (best perceptron) {
	limits, random, least := space{mostLag, mostHidden}, rand.New(rand.NewPCG(1, 1)), math.Inf(1)
	limits.newSearch(1).Run(func(genes []float64) float64 {
		p := train(limits.topology(genes), training, epochs, random)
		mse := p.meanSquaredError(validation)
		if mse < least {
			best, least = p, mse
		}
		return mse
	}, 10*10*4)
	return best
}

// rmseAhead scores a rule that is fed its own forecasts up to the lead.
func rmseAhead(z []float64, lead int, next func([]float64) float64) float64 {
	var misses []float64
	for t := mostLag; t+lead <= len(z); t++ {
		path := slices.Clone(z[t-mostLag : t])
		for range lead {
			path = append(path, next(path))
		}
		misses = append(misses, path[len(path)-1]-z[t+lead-1])
	}
	return floats.Norm(misses, 2) / math.Sqrt(float64(len(misses)))
}
