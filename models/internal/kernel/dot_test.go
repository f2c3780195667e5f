package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBothFormsOfDotGiveTheSameBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	a, x, exact := make([]float32, 5*lanes), make([]float32, 5*lanes), 0.0
	for i := range x {
		a[i], x[i] = random.Float32(), random.Float32()-0.3
		exact += float64(a[i]) * float64(x[i])
		if got := Dot(a, x[:i+1]); math.Abs(float64(got)-exact) > 1e-5 || got != dot(a, x[:i+1]) {
			t.Errorf("%d terms: got %g, want %g", i+1, got, exact)
		}
	}
}
