package rls

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestFilterEqualsBatchRidgeRegression(t *testing.T) {
	const rows, prior = 300, 0.5
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 5, 8, 19, 40} {
		f := New(n, prior)
		normal, moments := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
		for i := range n {
			normal.Set(i, i, 1/prior)
		}
		for range rows {
			x, row := make([]float32, n), mat.NewVecDense(n, nil)
			y, noise := r.NormFloat64(), 0.1+r.Float64()
			for i := range x {
				x[i] = float32(r.NormFloat64()) + x[max(0, i-1)]
				row.SetVec(i, float64(x[i]))
				y += math.Sin(float64(i+1)) * float64(x[i])
			}
			f.Learn(x, y-f.Predict(x), noise, 1)
			normal.RankOne(normal, 1/noise, row, row)
			moments.AddScaledVec(moments, y/noise, row)
		}
		var want mat.VecDense
		if err := want.SolveVec(normal, moments); err != nil {
			t.Fatal(err)
		}
		for i, got := range f.Coefficients() {
			if math.Abs(float64(got)-want.AtVec(i)) > 1e-3 {
				t.Errorf("%d inputs: coefficient %d is %g, want %g", n, i, got, want.AtVec(i))
			}
		}
	}
}

func TestFlatStretchDoesNotWindUp(t *testing.T) {
	f := New(3, 0.1)
	flat := []float32{1, 0, 0}
	for range 100_000 {
		f.Learn(flat, 2-f.Predict(flat), 1, 0.99)
	}
	// With the prior's variance, one surprise of 10 moves the fit by 10·0.2/1.2.
	x := []float32{0, 1, 1}
	f.Learn(x, 10, 1, 0.99)
	if got := f.Predict(x); math.Abs(got-10.0/6) > 1e-3 {
		t.Errorf("the fit moved to %g, want %g", got, 10.0/6)
	}
}

func TestForgettingFollowsAChange(t *testing.T) {
	f, x := New(1, 1), []float32{1}
	for i := range 2000 {
		f.Learn(x, float64(1+i/1500)-f.Predict(x), 1, 0.98)
	}
	if got := f.Predict(x); math.Abs(got-2) > 0.01 {
		t.Errorf("the fit is %g, want 2", got)
	}
}

func TestLargeErrorsLoseWeight(t *testing.T) {
	n := Noise{Knee: 2}
	var usual float64
	for range 1000 {
		usual = n.Variance(0.1)
	}
	if got := n.Variance(2) / usual; math.Abs(got-10) > 0.1 {
		t.Errorf("an error of ten knees has %g times the variance, want 10", got)
	}
}
