package search

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/immucast/immucast/internal/state"
)

var methods = []Method{GA, Clonalg, OptAiNet}

func newSearch(method Method, genes int, seed uint64) *Search {
	return New(Config{Method: method, Genes: genes, Population: 20, Suppression: 0.1, Seed: seed})
}

// minimise returns the best point that a run tries.
func minimise(s *Search, cost Cost, evaluations int) (best []float64) {
	least := math.Inf(1)
	s.Run(func(genes []float64) float64 {
		c := cost(genes)
		if c < least {
			least, best = c, slices.Clone(genes)
		}
		return c
	}, evaluations)
	return best
}

// optimum is where the shifted functions are 0: off the centre and the edges.
var optimum = []float64{0.37, -0.52}

// rastrigin has about a hundred local minima in the box.
func rastrigin(genes []float64) (sum float64) {
	for i, g := range genes {
		x := 5.12 * (g - optimum[i])
		sum += x*x + 10 - 10*math.Cos(2*math.Pi*x)
	}
	return sum
}

func ackley(genes []float64) float64 {
	x, y := 5*(genes[0]-optimum[0]), 5*(genes[1]-optimum[1])
	return 20 + math.E - 20*math.Exp(-0.2*math.Sqrt((x*x+y*y)/2)) - math.Exp((math.Cos(2*math.Pi*x)+math.Cos(2*math.Pi*y))/2)
}

// fenced refuses most of the box.
func fenced(genes []float64) float64 {
	switch {
	case genes[0] < 0.2:
		return math.Inf(1)
	case genes[1] > -0.3:
		return math.NaN()
	}
	return rastrigin(genes)
}

func TestFindsTheGlobalMinimum(t *testing.T) {
	for name, cost := range map[string]Cost{"rastrigin": rastrigin, "ackley": ackley, "fenced": fenced} {
		for _, method := range methods {
			for seed := range uint64(10) {
				// Random points would come this close in one run of four.
				if best := minimise(newSearch(method, 2, seed), cost, 15000); floats.Distance(best, optimum, 2) > 0.005 {
					t.Errorf("%s on %s, seed %d: found %.4f, want %v", method, name, seed, best, optimum)
				}
			}
		}
	}
}

func TestOptAiNetHoldsEveryMinimumOnce(t *testing.T) {
	himmelblau := func(genes []float64) float64 {
		x, y := 5*genes[0], 5*genes[1]
		a, b := x*x+y-11, x+y*y-7
		return a*a + b*b
	}
	s := newSearch(OptAiNet, 2, 1)
	s.Run(himmelblau, 20000)
	for _, minimum := range [][]float64{{3, 2}, {-2.805118, 3.131312}, {-3.779310, -3.283186}, {3.584428, -1.848126}} {
		floats.Scale(0.2, minimum)
		cells := 0
		for family := range slices.Chunk(s.trials, 4) {
			if floats.Distance(family[0].genes, minimum, 2) < 0.004 {
				cells++
			}
		}
		if cells != 1 {
			t.Errorf("%d cells sit at the minimum %.3f, want 1", cells, minimum)
		}
	}
}

func TestFollowsAMovingMinimum(t *testing.T) {
	for _, method := range methods {
		s := newSearch(method, 2, 1)
		for _, target := range [][]float64{{0.5, 0.5}, {-0.6, 0.1}} {
			best := minimise(s, func(genes []float64) float64 { return floats.Distance(genes, target, 2) }, 4000)
			if floats.Distance(best, target, 2) > 0.01 {
				t.Errorf("%s found %.3f, want %v", method, best, target)
			}
		}
	}
}

func TestSlicesAndRestoresChangeNothing(t *testing.T) {
	for _, method := range methods {
		var whole, sliced []float64
		recordIn := func(tried *[]float64) Cost {
			return func(genes []float64) float64 {
				*tried = append(*tried, genes...)
				return rastrigin(genes)
			}
		}
		newSearch(method, 2, 1).Run(recordIn(&whole), 7*300)
		s := newSearch(method, 2, 1)
		for range 300 {
			s.Run(recordIn(&sliced), 7)
			saved := state.Append(nil, s)
			s = newSearch(method, 2, 99)
			if err := state.Restore(saved, s); err != nil {
				t.Fatal(err)
			}
		}
		if len(whole) != 2*7*300 || !slices.Equal(whole, sliced) {
			t.Errorf("%s: %d genes tried in one run, and %d or other ones in slices", method, len(whole), len(sliced))
		}
		if floats.Min(whole) < -1 || floats.Max(whole) > 1 {
			t.Errorf("%s left the box", method)
		}
	}
}

func TestSurvivesWhenAllIsRefused(t *testing.T) {
	for _, method := range methods {
		s := New(Config{Method: method, Genes: 1, Population: 2})
		s.Run(func([]float64) float64 { return math.NaN() }, 500)
		if best := minimise(s, func(g []float64) float64 { return math.Abs(g[0] - 0.3) }, 2000); math.Abs(best[0]-0.3) > 0.01 {
			t.Errorf("%s then found %.3f, want 0.3", method, best)
		}
	}
}
