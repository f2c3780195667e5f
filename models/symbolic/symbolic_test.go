package symbolic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/modeltest"
)

const x, y = firstVariable, firstVariable + 1

// written pads an expression into a genome whose constants are 0.5, 0.2, 0.1, ….
func written(genes ...uint8) genome {
	return slices.Concat(genes, slices.Repeat([]uint8{x}, 15-len(genes)), []uint8{4, 1}, make([]uint8, constants-2))
}

func TestExpressionsReadAsTheyCompute(t *testing.T) {
	for _, c := range []struct {
		genome  genome
		formula string
		value   float64 // at x = -4, y = 3
	}{
		{written(y), "y", 3},
		{written(add, multiply, constant, x, constant), "0.5 * x + 0.2", -1.8},
		{written(subtract, x, subtract, y, constant), "x - (y - 0.5)", -6.5},
		{written(multiply, add, x, y, y), "(x + y) * y", -3},
		{written(divide, y, multiply, x, constant), "y / (x * 0.5)", -1.5},
		{written(power, x, subtract, y, constant), "abs(x)^(y - 0.5)", 32},
		{written(squareRoot, x), "sqrt(abs(x))", 2},
		{written(add, sine, x, cosine, y), "sin(x) + cos(y)", math.Sin(-4) + math.Cos(3)},
		{written(divide, y, subtract, x, x), "y / (x - x)", 1},
		{written(power, subtract, x, x, x), "abs(x - x)^x", 0},
		{written(power, x, power, x, y), "abs(x)^(abs(x)^y)", largest},
	} {
		e := evaluator{columns: [][]float64{{-4}, {3}}}
		values, _ := e.evaluate(c.genome)
		formula := c.genome.formula(func(v int) string { return "xy"[v : v+1] })
		if formula != c.formula || math.Abs(values[0]-c.value) > 1e-12 {
			t.Errorf("%s is %g, want %s, which is %g", formula, values[0], c.formula, c.value)
		}
	}
}

func TestEveryMutantIsValidAndFinite(t *testing.T) {
	e := newEvolution(2, 25, 2, 1)
	awkward := evaluator{columns: [][]float64{{0, 0, -8, 8, 1e-300, 1e-6}, {0, -8, 8, 1e-300, -8, 8}}}
	name := func(v int) string { return fmt.Sprint("v", v) }
	for i := range 5000 {
		parent := e.population[0]
		clone := e.mutate(parent, i%2 == 0, 0.3)
		if i%3 == 0 {
			clone = e.graft(parent)
		}
		if same := clone.formula(name) == parent.formula(name); clone.sameExpression(parent) != same {
			t.Fatalf("%s and %s: sameExpression is %v", clone.formula(name), parent.formula(name), !same)
		}
		e.population[0] = clone
		values, _ := awkward.evaluate(clone)
		if sum := floats.Sum(values); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Fatalf("%s gives %v", clone.formula(name), values)
		}
		if err := state.Restore(state.Append(nil, e), e); err != nil {
			t.Fatal(err)
		}
	}
	e.population[0][25] = add // an operator in the tail would read past the end
	if state.Restore(state.Append(nil, e), e) == nil {
		t.Error("a genome that does not close was restored")
	}
}

func TestFindsAKnownFormulaAndNeverLosesItsBest(t *testing.T) {
	random, a := rand.New(rand.NewPCG(1, 1)), antigen{}
	a.columns = make([][]float64, 2)
	for i := range 60 {
		u, v := random.NormFloat64(), random.NormFloat64()
		a.columns[0], a.columns[1] = append(a.columns[0], u), append(a.columns[1], v)
		a.target, a.trusted = append(a.target, u*math.Sin(v)+0.5), append(a.trusted, i != 7)
	}
	a.target[7] = 1000
	var errs []float64
	for seed := range uint64(10) {
		e, best := newEvolution(20, 7, 2, seed), 0.0
		for i := 0; i < 300 && best < 1-1e-9; i++ {
			e.generation(&a)
			now := a.affinity(e.population[0])
			if now < best {
				t.Fatalf("the best affinity fell from %g to %g", best, now)
			}
			best = now
		}
		errs = append(errs, 1/best-1)
	}
	// Some runs find the formula, and most of the others an approximation.
	slices.Sort(errs)
	if spread := stat.StdDev(a.target[8:], nil); errs[0] > 1e-9 || errs[5] > 0.6*spread {
		t.Errorf("ten runs leave RMSEs of %.2f, of a spread of %.2f", errs, spread)
	}
}

func TestLearnsWhatNoLinearModelCan(t *testing.T) {
	random, values := rand.New(rand.NewPCG(1, 1)), make([]float64, 900)
	for i := 2; i < len(values); i++ {
		values[i] = math.Cos(2*values[i-2]) + 0.2*random.NormFloat64()
	}
	m, past := modeltest.Learn(t, Definitions()[0], "", values[:600])
	mse := modeltest.MeanSquaredError(m, past, values[600:])
	summary := m.(models.Explainer).Explain(past).Summary
	if !(mse < 0.2) || !strings.Contains(summary, "z(t-2)") {
		t.Errorf("the mean squared error is %.3f, against 0.04 of noise, with %s", mse, summary)
	}
}
