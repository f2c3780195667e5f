// Package search minimises a function over the box [-1, 1]ⁿ with a genetic
// algorithm, CLONALG or opt-aiNet.
//
// A search advances one evaluation at a time and can be saved between any two.
// Each generation scores its parents afresh, so the function may drift.
package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
)

// Method names an algorithm.
type Method string

// The methods.
const (
	GA       Method = "ga"
	Clonalg  Method = "clonalg"
	OptAiNet Method = "opt-ainet"
)

// Config describes a search.
type Config struct {
	Method Method
	// Genes is the dimension of the box, at least 1.
	Genes int
	// Population is at least 2. That of opt-aiNet starts there, and may shrink
	// or grow to twice as many.
	Population int
	// Betas has the β of each clone that an immune search makes of a cell.
	// Nil means 2, 10 and 50: one bold clone, one modest and one fine.
	Betas []float64
	// Suppression is the distance within which opt-aiNet keeps only the better
	// of two cells. Zero keeps both.
	Suppression float64
	Seed        uint64
}

// Cost is the function to minimise, never negative. It refuses a point with
// +Inf or NaN, and must not keep or change its argument.
type Cost func(genes []float64) float64

type individual struct {
	genes []float64
	cost  float64
}

// Search is a population part of the way through a generation.
type Search struct {
	config Config
	source *rand.PCG
	random *rand.Rand

	trials     []individual // this generation's parents and offspring
	next       int          // the first trial that has no cost yet
	generation int
	lastMean   float64 // opt-aiNet: mean fitness a generation ago
	climb      climb   // GA: the local search under way
}

// New returns a search with a random population.
func New(c Config) *Search {
	if c.Betas == nil {
		c.Betas = []float64{2, 10, 50}
	}
	source := rand.NewPCG(c.Seed, 0x5ea2c4)
	s := &Search{config: c, source: source, random: rand.New(source), climb: climb{gene: c.Genes}}
	parents := s.newcomers(c.Population)
	if c.Method == GA {
		s.cross(parents, 1)
	} else {
		s.clone(parents, make([]float64, len(parents)))
	}
	return s
}

// Run calls cost exactly the given number of times. The caller sees every
// point that is tried, and keeps the best.
func (s *Search) Run(cost Cost, evaluations int) {
	for range evaluations {
		if s.climb.gene < s.config.Genes {
			s.climbOnce(cost)
			continue
		}
		trial := &s.trials[s.next]
		trial.cost = evaluate(cost, trial.genes)
		if s.next++; s.next < len(s.trials) {
			continue
		}
		s.next = 0
		s.generation++
		if s.config.Method == GA {
			s.breed()
		} else {
			s.mature()
		}
	}
}

func evaluate(cost Cost, genes []float64) float64 {
	if c := cost(genes); !math.IsNaN(c) {
		return c
	}
	return math.Inf(1)
}

// newcomers returns n random individuals, as yet of infinite cost.
func (s *Search) newcomers(n int) []individual {
	group := make([]individual, n)
	for i := range group {
		group[i] = individual{make([]float64, s.config.Genes), math.Inf(1)}
		for g := range group[i].genes {
			group[i].genes[g] = 2*s.random.Float64() - 1
		}
	}
	return group
}

func (v individual) copy() individual { return individual{slices.Clone(v.genes), v.cost} }

func (v individual) fitness() float64 { return 1 / (1 + v.cost) }

func inBox(gene float64) float64 { return num.Clamp(gene, 1) }

// rank sorts a group, best first, and returns its mean fitness and each
// member's fitness rescaled to [0, 1]. Refused members get 0 and set no scale.
func rank(group []individual) (mean float64, scaled []float64) {
	slices.SortStableFunc(group, func(a, b individual) int { return cmp.Compare(a.cost, b.cost) })
	best := group[0].fitness()
	worst := best
	for _, v := range group {
		mean += v.fitness() / float64(len(group))
		if v.fitness() > 0 {
			worst = v.fitness()
		}
	}
	scaled = make([]float64, len(group))
	for i, v := range group {
		if v.fitness() > worst {
			scaled[i] = (v.fitness() - worst) / (best - worst)
		}
	}
	return mean, scaled
}

// State lists the population and how far the generation has come.
func (s *Search) State(c *state.Codec) {
	c.Random(s.source)
	family := 1 + len(s.config.Betas)
	state.Resize(c, &s.trials, 2*s.config.Population*family)
	if s.config.Method == GA {
		c.Require(len(s.trials) == 2*s.config.Population, "population")
	} else {
		c.Require(len(s.trials)%family == 0, "population")
	}
	for i := range s.trials {
		if c.Restoring() {
			s.trials[i].genes = make([]float64, s.config.Genes)
		}
		state.Fixed(c, s.trials[i].genes)
		state.Values(c, &s.trials[i].cost)
	}
	c.Bounded(&s.next, 0, len(s.trials)-1)
	c.Ints(&s.generation)
	state.Values(c, &s.lastMean, &s.climb.step)
	c.Bounded(&s.climb.gene, 0, s.config.Genes)
	c.Ints(&s.climb.tries)
}
