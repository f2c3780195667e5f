package linear

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/immucast/immucast/models/internal/modeltest"
	"github.com/immucast/immucast/models/internal/search"
)

var searches = []search.Method{search.GA, search.Clonalg, search.OptAiNet}

// simulateARMA returns z(t) = phi1·z(t-1) + phi2·z(t-2) + e(t) + theta·e(t-1).
func simulateARMA(n int, phi1, phi2, theta float64) []float64 {
	random, z, last := rand.New(rand.NewPCG(1, 1)), make([]float64, n), 0.0
	for t := 2; t < n; t++ {
		e := random.NormFloat64()
		z[t], last = phi1*z[t-1]+phi2*z[t-2]+e+theta*last, e
	}
	return z
}

func allTrusted(n int) []bool { return slices.Repeat([]bool{true}, n) }

func TestRecoversASimulatedARMA(t *testing.T) {
	z := simulateARMA(1500, 1.1, -0.5, 0.4)
	for _, method := range searches {
		options := "window=1500,evaluations=8,search=" + string(method)
		m, _ := modeltest.Learn(t, armaDefinition(), options, z)
		if a, b := m.(*arma).coefficients(m.(*arma).best); !floats.EqualApprox(append(a, b...), []float64{1.1, -0.5, 0.4}, 0.1) {
			t.Errorf("arma by %s finds %.2f and %.2f", method, a, b)
		}
		// The same process, written with the forecast fed back.
		m, _ = modeltest.Learn(t, iirDefinition(), options, z)
		if a, b := m.(*arma).coefficients(m.(*arma).best); !floats.EqualApprox(append(a, b...), []float64{1.5, -0.5, -0.4}, 0.1) {
			t.Errorf("iir by %s finds %.2f and %.2f", method, a, b)
		}
	}
}

func TestARRecoversASimulatedAR(t *testing.T) {
	m, _ := modeltest.Learn(t, arDefinition(), "lags=4,window=3000", simulateARMA(3000, 0.5, 0.3, 0))
	if phi := m.(*ar).filter.phi; !floats.EqualApprox(phi, []float64{0.5, 0.3, 0, 0}, 0.06) {
		t.Errorf("it finds %.2f", phi)
	}
}

func TestHighOrdersStillFit(t *testing.T) {
	z := simulateARMA(900, 1.1, -0.5, 0.4) // its variance is 4.4, and that of its shocks 1
	for _, method := range searches {
		m, past := modeltest.Learn(t, iirDefinition(), "lags=6,feedback=3,search="+string(method), z[:600])
		if mse := modeltest.MeanSquaredError(m, past, z[600:]); !(mse < 1.6) {
			t.Errorf("%s: the mean squared error is %.2f", method, mse)
		}
	}
}

// Each structure is checked against its own equation, written out.
func TestStructuresFollowTheirEquations(t *testing.T) {
	z, genes := simulateARMA(200, 0.5, 0.2, 0), []float64{0.3, 0.1, 0.4} // a = 0.6, 0.1; b = 0.4
	for _, c := range []struct {
		shape structure
		next  func(t int, last float64) float64
	}{
		{structure{}, func(t int, last float64) float64 { return 0.6*z[t-1] + 0.1*z[t-2] + 0.4*(z[t-1]-last) }},
		{structure{feedsOutput: true}, func(t int, last float64) float64 { return 0.6*z[t-1] + 0.1*z[t-2] + 0.4*last }},
		{structure{differenced: true}, func(t int, last float64) float64 {
			return z[t-1] + 0.6*(z[t-1]-z[t-2]) + 0.1*(z[t-2]-z[t-3]) + 0.4*(z[t-1]-last)
		}},
	} {
		c.shape.lags, c.shape.feedback = 2, 1
		f, _ := c.shape.filter(genes)
		errs, want := make([]float64, len(z)), 0.0
		f.run(z, allTrusted(len(z)), errs)
		for i := 3; i < len(z); i++ {
			want = c.next(i, want)
		}
		if got := z[199] - errs[199]; math.Abs(got-want) > 1e-12 {
			t.Errorf("%+v forecasts %g, want %g", c.shape, got, want)
		}
	}
}

func TestStabilityAgreesWithEigenvalues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 1000 {
		n := 1 + i%6
		a, companion := make([]float64, n), mat.NewDense(n, n, nil)
		for k := range a {
			a[k] = 0.5 * random.NormFloat64()
			companion.Set(0, k, -a[k])
			if k > 0 {
				companion.Set(k, k-1, 1)
			}
		}
		var eigen mat.Eigen
		eigen.Factorize(companion, mat.EigenNone)
		want := !slices.ContainsFunc(eigen.Values(nil), func(pole complex128) bool { return cmplx.Abs(pole) >= 0.9 })
		if polesWithin(a, -1, 0.9) != want {
			t.Fatalf("%v has poles %v", a, eigen.Values(nil))
		}
	}
}

func TestUnstableFiltersAreRefused(t *testing.T) {
	z := simulateARMA(60, 1.2, 0, 0) // explodes, so an unstable filter fits it best
	shape := structure{lags: 2, feedback: 1}
	for _, method := range searches {
		best := make([]float64, 3)
		shape.improve(best, shape.newSearch(method, 1), 3000, z, allTrusted(len(z)))
		a, b := shape.coefficients(best)
		if gain := a[0] + a[1]; gain >= 1 || gain < 0.8 || math.Abs(b[0]) >= slowestDecay {
			t.Errorf("%s keeps %.3f and %.3f, want a filter just inside the stable region", method, a, b)
		}
	}
}

func TestForecastsAheadAndExplains(t *testing.T) {
	model, past := modeltest.Learn(t, armaDefinition(), "", simulateARMA(200, 0.5, 0, 0))
	m := model.(*arma)
	copy(m.best, []float64{0.3, -0.1, 0.4})
	const summary = "z(t) = 0.600 z(t-1) - 0.100 z(t-2) + 0.400 error(t-1), where z is the value standardised by season"
	if got := m.Explain(past).Summary; got != summary {
		t.Errorf("it explains itself as %q", got)
	}

	// The last error enters the first forecast only.
	z, _ := m.series.Window()
	e := 0.0
	for i := 2; i < len(z); i++ {
		e = z[i] - 0.6*z[i-1] + 0.1*z[i-2] - 0.4*e
	}
	got, want := make([]float64, 12), make([]float64, 12)
	m.Forecast(past, got)
	m.series.Forecast(past, 2, want, func(z []float64) (next float64) {
		next, e = 0.6*z[1]-0.1*z[0]+0.4*e, 0
		return next
	})
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("it forecasts %v, want %v", got, want)
	}
}
