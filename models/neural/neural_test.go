package neural

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/modeltest"
)

func TestGradientAgreesWithFiniteDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, shape := range []topology{{[]int{1}, 1}, {[]int{2, 5, 8}, 4}, {[]int{1, 20}, 20}} {
		p, z := newPerceptron(shape, random), make([]float64, mostLag)
		floats.Scale(5, p.weights) // well into the curve of tanh
		for i := range z {
			z[i] = random.NormFloat64()
		}
		got := make([]float64, len(p.weights))
		p.gradient(z, got)
		want := fd.Gradient(nil, func(weights []float64) float64 {
			return perceptron{shape, weights}.predict(z, make([]float64, shape.hidden+1))
		}, p.weights, &fd.Settings{Formula: fd.Central})
		if !floats.EqualApprox(got, want, 1e-7) {
			t.Errorf("%v: the gradient is %v, want %v", shape, got, want)
		}
	}
}

func TestCellsDescribeTopologies(t *testing.T) {
	limits := space{lags: 3, hidden: 20}
	if got := limits.topology([]float64{1, 0.1, -0.5, 1}); got.hidden != 20 || !slices.Equal(got.lags, []int{1, 3}) {
		t.Errorf("got %v, want lags 1 and 3 with 20 units", got)
	}
	if got := limits.topology([]float64{-1, -1, -1, -1}); got.hidden != 1 || !slices.Equal(got.lags, []int{1}) {
		t.Errorf("got %v, want lag 1 with 1 unit", got)
	}
}

// bent is a synthetic series that depends on the size, not the sign, of lag 4.
// Its noise has variance 0.25.
func bent(n int) []float64 {
	random, values := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for i := 4; i < n; i++ {
		values[i] = 1 - 1.5*math.Min(math.Abs(values[i-4]), 2) + 0.5*random.NormFloat64()
	}
	return values
}

func TestFindsTheLagAndTheCurve(t *testing.T) {
	values := bent(1000)
	m, past := modeltest.Learn(t, Definitions()[0], "", values[:700])
	mse := modeltest.MeanSquaredError(m, past, values[700:])
	summary := m.(models.Explainer).Explain(past).Summary
	if !(mse < 0.45) || !strings.Contains(summary, "z(t-4)") {
		t.Errorf("the mean squared error is %.3f, with %s", mse, summary)
	}
}

func TestLearnsBetweenSearches(t *testing.T) {
	values := make([]float64, 900)
	random := rand.New(rand.NewPCG(1, 1))
	for i := 1; i < len(values); i++ {
		phi := 0.8
		if i > 100 {
			phi = -0.8
		}
		values[i] = phi*values[i-1] + random.NormFloat64()
	}
	// The only training from scratch comes before the sign changes.
	m, past := modeltest.Learn(t, Definitions()[0], "lags=1,every=1000", values[:700])
	if mse := modeltest.MeanSquaredError(m, past, values[700:]); !(mse < 2.8) {
		t.Errorf("the mean squared error is %.2f; the mean alone would give 2.8, and the old sign about 8", mse)
	}
}
