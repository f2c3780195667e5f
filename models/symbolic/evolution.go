package symbolic

import (
	"bytes"
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models/internal/search"
)

// lookAlike is the share of equal genes from which two antibodies are similar.
const lookAlike = 0.9

// evolution is a population of antibodies under clonal selection.
type evolution struct {
	variables  int
	population []genome // the best of the last generation comes first
	source     *rand.PCG
	random     *rand.Rand
}

func newEvolution(population, head, variables int, seed uint64) *evolution {
	source := rand.NewPCG(seed, 0xc10a1)
	e := &evolution{variables: variables, source: source, random: rand.New(source)}
	for range population {
		g := make(genome, 2*head+1+constants)
		for i := range g {
			g[i] = e.randomGene(g, i)
		}
		e.population = append(e.population, g)
	}
	return e
}

// antigen is the data that expressions are fitted to.
type antigen struct {
	evaluator
	target  []float64
	trusted []bool
}

// affinity is 1/(1 + RMSE). The RMSE is first raised by 1/(2n) of itself a
// node, or formulas would swell with terms that fit only noise.
func (a *antigen) affinity(g genome) float64 {
	values, nodes := a.evaluate(g)
	sum, n := 0.0, 0.0
	for i, v := range values {
		if a.trusted[i] {
			sum += (v - a.target[i]) * (v - a.target[i])
			n++
		}
	}
	return 1 / (1 + math.Sqrt(sum/n)*(1+float64(nodes)/(2*n)))
}

type antibody struct {
	genome   genome
	affinity float64
	// expectation of being cloned: affinity over the number of look-alikes.
	expectation float64
}

// generation scores the N antibodies and selects the half with the highest
// expectation. The one of rank i gets ⌈N/i⌉ mutated clones.
func (e *evolution) generation(a *antigen) {
	n := len(e.population)
	pool := make([]antibody, n, 6*n)
	for i, g := range e.population {
		affinity := a.affinity(g)
		pool[i] = antibody{g, affinity, affinity / float64(e.lookAlikes(g))}
	}
	slices.SortStableFunc(pool, func(a, b antibody) int { return cmp.Compare(b.expectation, a.expectation) })
	selected := pool[:n/2]
	mean, best := 0.0, 0.0
	for _, parent := range selected {
		mean += parent.affinity / float64(len(selected))
		best = max(best, parent.affinity)
	}
	for i, parent := range selected {
		// The rate falls with affinity, to two genes in a head's length.
		rate := 2 * math.Exp(1-parent.affinity/best) / float64(parent.genome.head())
		for k := range (n + i) / (i + 1) {
			// The paper's rule is for every third clone. Under it alone, the
			// best formulas could never change shape or gain a term.
			var clone genome
			if k%3 == 2 {
				clone = e.graft(parent.genome)
			} else {
				clone = e.mutate(parent.genome, parent.affinity <= mean || k%3 == 1, rate)
			}
			affinity := parent.affinity
			if !clone.sameExpression(parent.genome) {
				affinity = a.affinity(clone)
			}
			pool = append(pool, antibody{genome: clone, affinity: affinity})
		}
	}
	e.survive(pool)
}

// survive keeps the best of the pool, and draws the rest by roulette. That goes
// by 1/rank, since affinities are too close together to tell antibodies apart.
// Of equal antibodies only the youngest takes part, or copies that differ in
// silent genes would fill the population.
func (e *evolution) survive(pool []antibody) {
	slices.Reverse(pool)
	slices.SortStableFunc(pool, func(a, b antibody) int { return cmp.Compare(b.affinity, a.affinity) })
	weights, rank := make([]float64, len(pool)), 0.0
	for i := 1; i < len(pool); i++ {
		if pool[i].affinity < pool[i-1].affinity {
			rank++
			weights[i] = 1 / rank
		}
	}
	e.population[0] = pool[0].genome
	for i := 1; i < len(e.population); i++ {
		drawn := search.Roulette(e.random, weights)
		e.population[i], weights[drawn] = pool[drawn].genome, 0
	}
}

// lookAlikes counts the antibodies similar to g, itself among them.
func (e *evolution) lookAlikes(g genome) (count int) {
	for _, other := range e.population {
		equal := 0
		for i := range g {
			if g[i] == other[i] {
				equal++
			}
		}
		if float64(equal) >= lookAlike*float64(len(g)) {
			count++
		}
	}
	return count
}

// mutate returns a changed copy. To reshape it, only the head changes;
// otherwise only variables and constants do.
func (e *evolution) mutate(parent genome, reshape bool, rate float64) genome {
	clone := slices.Clone(parent)
	for i, gene := range clone {
		inHead := i < clone.head()
		switch {
		case e.random.Float64() >= rate:
		case reshape == inHead:
			clone[i] = e.randomGene(clone, i)
		case inHead && gene >= constant:
			clone[i] = e.randomTerminal()
		}
	}
	return clone
}

// graft returns a copy in which one subtree x has become "f(x)" or "terminal op x".
// Later genes move along, where a change in place would scramble them.
func (e *evolution) graft(parent genome) genome {
	end := len(parent) - constants
	at, shoot := e.random.IntN(parent.head()), []uint8{uint8(e.random.IntN(int(constant)))}
	if shoot[0] < squareRoot {
		shoot = append(shoot, e.randomTerminal())
	}
	genes := slices.Insert(slices.Clone(parent[:end]), at, shoot...)[:end]
	for i := parent.head(); i < end; i++ {
		if genes[i] < constant {
			genes[i] = e.randomTerminal()
		}
	}
	indices := slices.Clone(parent[end:])
	if slices.Contains(shoot, constant) {
		before := bytes.Count(parent[:at], []byte{constant}) % constants
		indices = slices.Insert(indices, before, uint8(e.random.IntN(constants)))
	}
	return append(genes, indices[:constants]...)
}

// randomGene draws a gene that is valid at place i. A head is half operators.
func (e *evolution) randomGene(g genome, i int) uint8 {
	switch {
	case i >= len(g)-constants:
		return uint8(e.random.IntN(constants))
	case i < g.head() && e.random.IntN(2) == 0:
		return uint8(e.random.IntN(int(constant)))
	}
	return e.randomTerminal()
}

// randomTerminal draws a constant or a variable, with even chances.
func (e *evolution) randomTerminal() uint8 {
	if e.random.IntN(2) == 0 {
		return constant
	}
	return firstVariable + uint8(e.random.IntN(e.variables))
}

func (e *evolution) State(c *state.Codec) {
	c.Random(e.source)
	for _, g := range e.population {
		state.Fixed(c, g)
		for i, gene := range g[:len(g)-constants] {
			c.Require(int(gene) < int(firstVariable)+e.variables && (i < g.head() || gene >= constant), "gene")
		}
	}
}
