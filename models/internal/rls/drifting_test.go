package rls

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The first coefficient fades and drifts, which the factored form does exactly.
func TestDriftingAgreesWithAPlainKalmanFilter(t *testing.T) {
	const n, fade, drift = 60, 0.9, 0.05
	var walk Walk
	walk.Add(1, 2, drift)
	walk.Add(n-1, 2, 0)
	filter, random := walk.NewFilter(), rand.New(rand.NewPCG(1, 2))
	theta, covariance := mat.NewVecDense(n, nil), mat.NewDense(n, n, nil)
	for i := range n {
		covariance.Set(i, i, 2)
	}
	for range 300 {
		narrow, x := make([]float32, n), mat.NewVecDense(n, nil)
		for i := range narrow {
			narrow[i] = float32(random.NormFloat64())
			x.SetVec(i, float64(narrow[i]))
		}
		y := x.AtVec(0) - 2*x.AtVec(50) + random.NormFloat64()
		filter.FadeFirst(fade)
		if got, want := filter.Predict(narrow), mat.Dot(theta, x)-(1-fade)*theta.AtVec(0)*x.AtVec(0); math.Abs(got-want) > 5e-3 {
			t.Fatalf("it predicts %g, want %g", got, want)
		}
		filter.Learn(narrow, y-filter.Predict(narrow), 1)

		theta.SetVec(0, fade*theta.AtVec(0))
		for i := range n {
			covariance.Set(0, i, fade*covariance.At(0, i))
			covariance.Set(i, 0, fade*covariance.At(i, 0))
		}
		var gain mat.VecDense
		gain.MulVec(covariance, x)
		total := 1 + mat.Dot(x, &gain)
		theta.AddScaledVec(theta, (y-mat.Dot(theta, x))/total, &gain)
		covariance.RankOne(covariance, -1/total, &gain, &gain)
		covariance.Set(0, 0, covariance.At(0, 0)+drift)
	}
}
