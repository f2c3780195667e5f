package immune

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func onePair(x, y float32) pair { return pair{x: []float32{x}, y: []float32{y}, percent: 1} }

// answer is a population's forecast from x, or nil.
func answer(p population, x []float32) []float64 {
	votes := p.respond(x, nil)
	if len(votes) == 0 {
		return nil
	}
	y := make([]float64, len(votes[0].y))
	tally(votes, y)
	return y
}

func TestCodingFollowsThePaper(t *testing.T) {
	p := pair{x: make([]float32, 4), y: make([]float32, 2)}
	c := codeInput(p.x, []float64{99, 101, 99, 101}) // mean 100, spread 2
	c.codeOutput(&p, []float64{104, 96}, 1)
	if !slices.Equal(p.x, []float32{-0.5, 0.5, -0.5, 0.5}) || !slices.Equal(p.y, []float32{2, -2}) {
		t.Errorf("x = %v, y = %v", p.x, p.y)
	}
	// The forecast 101, 97 misses by 3 and 1.
	if c.decodeOutput(0.5) != 101 || p.missedBy([]float32{0.5, -1.5}) != 2 {
		t.Errorf("decoded %g, δ = %g", c.decodeOutput(0.5), p.missedBy([]float32{0.5, -1.5}))
	}
}

func TestCloneMovesTowardTheAntigen(t *testing.T) {
	parent := onePair(0, 0)
	clone := newClonal(8, 1, 1, 1, 0.1, 1).mutate(parent, onePair(1, 10))
	eta := float32(2/(1+math.Exp(-0.1*10)) - 1)
	if !(math.Abs(float64(clone.x[0]/eta-1)) < 4*theta) || math.Abs(float64(clone.y[0]-10*clone.x[0])) > 1e-5 || parent.x[0] != 0 {
		t.Errorf("parent %v, clone %v, want η near %g", parent, clone, eta)
	}
}

func TestClonalSelectionShrinksToTheClusters(t *testing.T) {
	random, m := rand.New(rand.NewPCG(1, 1)), newClonal(60, 1, 1, 0.5, 0.5, 1)
	for i := range 300 {
		centre := float32(i % 3 * 2)
		m.present(onePair(centre+0.1*random.Float32(), 10*centre+float32(random.NormFloat64())))
	}
	if m.size() > 6 {
		t.Errorf("%d antibodies live for 3 clusters", m.size())
	}
	for _, centre := range []float32{0, 2, 4} {
		if y := answer(m, []float32{centre}); y == nil || math.Abs(y[0]-10*float64(centre)) > 0.7 {
			t.Errorf("from %g: got %v, want about %g", centre, y, 10*centre)
		}
	}
	if y := answer(m, []float32{1}); y != nil {
		t.Errorf("a pattern beyond every radius got %v", y)
	}
}

func TestClonalForecastIsWeightedByAffinity(t *testing.T) {
	m := newClonal(8, 1, 1, 1, 0.02, 1)
	m.present(onePair(0, 10))
	m.present(onePair(1.25, 50))
	// The affinities are 1/2 and 1/4.
	if y := answer(m, []float32{0.5}); !floats.EqualApprox(y, []float64{70.0 / 3}, 1e-9) {
		t.Errorf("got %v", y)
	}
}

// batchConditional is the paper's equations 12 to 16, written out with b = c = 1.
func batchConditional(held []pair, threshold float32, x []float32) []float64 {
	n := len(held)
	r, s := slices.Repeat([]float32{math.MaxFloat32}, n), slices.Repeat([]float32{math.MaxFloat32}, n)
	for k, antibody := range held {
		for _, antigen := range held {
			if antigen.missedBy(antibody.y) > threshold {
				r[k], s[k] = min(r[k], separation(antibody.x, antigen.x)), min(s[k], separation(antibody.y, antigen.y))
			}
		}
	}
	y, total := make([]float64, len(held[0].y)), 0.0
	for j := range n {
		for i := range n {
			together := 0.0
			for _, antigen := range held {
				if separation(held[i].x, antigen.x) < r[i] && separation(held[j].y, antigen.y) < s[j] {
					together++
				}
			}
			w := together / float64(n) * max(0, 1-float64(separation(held[i].x, x))/float64(r[i]))
			total += w
			for k := range y {
				y[k] += w * float64(held[j].y[k])
			}
		}
	}
	if total == 0 {
		return nil
	}
	floats.Scale(1/total, y)
	return y
}

func TestRunningRegionsEqualABatchFit(t *testing.T) {
	const capacity, threshold = 70, 0.3
	random, m := rand.New(rand.NewPCG(2, 2)), newConditional(capacity, 2, 2, threshold)
	var seen []pair
	recognised := 0
	for i := range 280 {
		a, b := random.Float32(), random.Float32()
		p := pair{x: []float32{a, b}, y: []float32{a + b, a*b + 0.3*random.Float32()}, percent: 1 + random.Float32()}
		if i%7 == 6 {
			got, want := answer(m, p.x), batchConditional(seen[max(0, i-capacity):], threshold, p.x)
			if !floats.EqualApprox(got, want, 1e-9) {
				t.Fatalf("after %d antigens: got %v, want %v", i, got, want)
			}
			recognised += min(len(want), 1)
		}
		m.present(p)
		seen = append(seen, p)
	}
	if recognised < 20 {
		t.Errorf("only %d of 40 probes were recognised", recognised)
	}
}

func TestLikelihoodFindsLambda(t *testing.T) {
	for _, lambda := range []float64{-1, 0, 0.5, 1} {
		random, truth := rand.New(rand.NewPCG(3, 3)), boxCox{lambda, 5e4}
		var l likelihood
		var logs, transformed []float64
		for range 20000 {
			z := truth.Decode(0.2 * random.NormFloat64())
			l.add(z, math.Inf(1))
			logs, transformed = append(logs, math.Log(z)), append(transformed, (z*z/(l.unit*l.unit)-1)/2)
		}
		if math.Abs(l.lambda()-lambda) > 0.11 {
			t.Errorf("λ = %g, want %g", l.lambda(), lambda)
		}
		got := []float64{l.meanLog + math.Log(l.unit), l.variances[2*lambdaSteps]}
		if want := []float64{stat.Mean(logs, nil), stat.PopVariance(transformed, nil)}; !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("running moments %v, batch %v", got, want)
		}
	}
}
