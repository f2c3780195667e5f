package cluster

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/immucast/immucast/internal/state"
)

var allMethods = append(slices.Clone(Methods), Diagonal["fcm"], Diagonal["fkm"])

func nearestRule(p Partition, x []float64) (rule int, distance float64) {
	distances := make([]float64, p.Rules())
	for i := range distances {
		distances[i] = floats.Distance(p.Centre(i), x, 2)
	}
	return floats.MinIdx(distances), floats.Min(distances)
}

// eachPartition runs a test on every method, plain and as a grid, in 3 dimensions.
func eachPartition(t *testing.T, test func(t *testing.T, build func() Partition)) {
	for _, method := range allMethods {
		t.Run(method, func(t *testing.T) { test(t, func() Partition { return New(method, 5, 3, 0.99) }) })
		t.Run(method+" grid", func(t *testing.T) {
			test(t, func() Partition {
				return NewGrid(method, 3, 3, 0.99, 1)
			})
		})
	}
}

func TestMembershipsAreSharesOnDegenerateData(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	streams := map[string]func(i int) []float64{
		"constant":   func(int) []float64 { return []float64{1, 1, 1} },
		"two points": func(i int) []float64 { return []float64{float64(i % 2), 0, 0} },
		"a line":     func(int) []float64 { v := random.NormFloat64(); return []float64{v, 2 * v, -v} },
		"then stuck": func(i int) []float64 { return []float64{float64(min(i, 50)), math.Sin(float64(min(i, 50))), 0} },
		"huge": func(i int) []float64 {
			return []float64{random.NormFloat64(), float64(i%3-1) * math.MaxFloat64, 1e-300}
		},
	}
	eachPartition(t, func(t *testing.T, build func() Partition) {
		for name, next := range streams {
			p := build()
			u := make([]float64, p.Rules())
			for i := range 800 {
				x := next(i)
				for _, probe := range [][]float64{x, {0, 0, 0}, {-math.MaxFloat64, 1e200, 3}} {
					p.Memberships(probe, u)
					if !(math.Abs(floats.Sum(u)-1) < 1e-9) || floats.Min(u) < 0 {
						t.Fatalf("%s, after %d points: memberships of %v are %v", name, i, probe, u)
					}
				}
				p.Learn(x)
			}
		}
	})
}

func TestRestoringAndAskingChangeNothing(t *testing.T) {
	eachPartition(t, func(t *testing.T, build func() Partition) {
		random := rand.New(rand.NewPCG(3, 4))
		steady, restored := build(), build()
		u := make([]float64, steady.Rules())
		for i := range 200 {
			saved := state.Append(nil, restored)
			restored = build()
			if err := state.Restore(saved, restored); err != nil {
				t.Fatal(err)
			}
			restored.Memberships([]float64{1, 2, 3}, u)
			x := []float64{float64(i) / 50, random.NormFloat64(), random.Float64()}
			steady.Learn(x)
			restored.Learn(x)
		}
		if !bytes.Equal(state.Append(nil, steady), state.Append(nil, restored)) {
			t.Error("the states differ")
		}
	})
}

// clock is the time of day on a circle, and a weekend flag.
func clock(i, cycle int) []float64 {
	sin, cos := math.Sincos(2 * math.Pi * float64(i%cycle) / float64(cycle))
	return []float64{sin, cos, float64(i / cycle % 7 / 5)}
}

func TestCentresSpreadOverSlowInputsAndThenSettle(t *testing.T) {
	for _, method := range allMethods {
		for _, cycle := range []int{48, 288} {
			week := 7 * cycle
			p := New(method, 24, 3, 1-1/float64(8*week))
			for i := range 4 * week {
				p.Learn(clock(i, cycle))
			}
			moves := 0
			for i := range 2 * week {
				x := clock(i, cycle)
				// Twelve centres on each circle would leave 0.26.
				if _, distance := nearestRule(p, x); distance > 0.7 {
					t.Fatalf("%s, cycle %d: the nearest centre to %.2f is %.2f away", method, cycle, x, distance)
				}
				before := slices.Clone(p.(*clusters).centres)
				p.Learn(x)
				if floats.Distance(before, p.(*clusters).centres, 2) > 0.2 {
					moves++
				}
			}
			if moves > 2 {
				t.Errorf("%s, cycle %d: %d centres jumped in weeks 5 and 6", method, cycle, moves)
			}
		}
	}
}

func TestEmptyClustersRevive(t *testing.T) {
	before := []blob{{-2, -2, 0.1, 0.1, 0}, {-4, 0, 0.1, 0.1, 0}, {-2, 2, 0.1, 0.1, 0}}
	after := []blob{{1, 0, 0.1, 0.1, 0}, {2, 1, 0.1, 0.1, 0}, {3, 0, 0.1, 0.1, 0}}
	for _, method := range allMethods {
		random := rand.New(rand.NewPCG(5, 6))
		p := New(method, 3, 2, 0.99)
		for _, blobs := range [][]blob{before, after} {
			for i := range 1500 {
				p.Learn(blobs[i%3].draw(random))
			}
			for _, b := range blobs {
				if _, distance := nearestRule(p, []float64{b.x, b.y}); distance > 0.1 {
					t.Errorf("%s: the nearest centre to (%g, %g) is %.2f away", method, b.x, b.y, distance)
				}
			}
		}
	}
}

func TestGridMultipliesGaussianSets(t *testing.T) {
	p := NewGrid("fcm", 2, 2, 1, 1.5)
	for i := range 4000 { // standard deviations 1 and 2
		p.Learn([]float64{float64(i % 2 * 2), float64(i % 2 * 4)})
	}
	got, want := make([]float64, 4), make([]float64, 4)
	p.Memberships([]float64{0.5, 3}, got)
	for rule, v := range [][]float64{{0, 0}, {2, 0}, {0, 4}, {2, 4}} {
		if !floats.EqualApprox(p.Centre(rule), v, 1e-6) {
			t.Errorf("rule %d is at %v, want %v", rule, p.Centre(rule), v)
		}
		a, b := (0.5-v[0])/1.5, (3-v[1])/3
		want[rule] = math.Exp(-a*a/2) * math.Exp(-b*b/2)
	}
	floats.Scale(1/floats.Sum(want), want)
	if !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("memberships %v, want %v", got, want)
	}
}

func TestCMeansDoesNotAllocate(t *testing.T) {
	p, u, x, i := New("fcm", 24, 3, 0.999), make([]float64, 24), make([]float64, 3), 0.0
	if n := testing.AllocsPerRun(500, func() {
		i++
		x[0], x[1] = math.Sincos(i / 10)
		p.Learn(x)
		p.Memberships(x, u)
	}); n > 0 {
		t.Errorf("%g allocations a point", n)
	}
}

func BenchmarkPartition(b *testing.B) {
	random := rand.New(rand.NewPCG(7, 8))
	points := make([][]float64, 7*48)
	for i := range points {
		points[i] = append(clock(i, 48), random.Float64(), random.Float64())
	}
	for _, method := range allMethods {
		p, u := New(method, 24, 5, 0.9999), make([]float64, 24)
		b.Run(method+"/learn", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				p.Learn(points[i%len(points)])
			}
		})
		b.Run(method+"/memberships", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				p.Memberships(points[i%len(points)], u)
			}
		})
	}
}
