package search

import "math"

const (
	mostMutation = 0.4 // the chance that a gene mutates, in a uniform population
	mutationSize = 0.3
	climbEvery   = 5 // generations
)

// breed ends a generation of the genetic algorithm. The best individual
// survives, and the rest are drawn from parents and children by roulette.
func (s *Search) breed() {
	mean, scaled := rank(s.trials)
	parents := []individual{s.trials[0]}
	for len(parents) < s.config.Population {
		parents = append(parents, s.trials[Roulette(s.random, scaled)].copy())
	}
	uniformity := 1.0
	if best := s.trials[0].fitness(); best > 0 {
		uniformity = mean / best
	}
	s.cross(parents, uniformity)
	if s.generation%climbEvery == 0 {
		s.startClimb(0)
	}
}

// cross gives each parent a child, by one-point crossover with a random mate
// and Gaussian mutation. The more uniform the population, the more genes mutate.
func (s *Search) cross(parents []individual, uniformity float64) {
	s.trials = parents
	for _, parent := range parents {
		child, mate := parent.copy(), parents[s.random.IntN(len(parents))]
		cut := 1 + s.random.IntN(max(1, s.config.Genes-1))
		copy(child.genes[cut:], mate.genes[cut:])
		for g := range child.genes {
			if s.random.Float64() < mostMutation*uniformity {
				child.genes[g] = inBox(child.genes[g] + mutationSize*s.random.NormFloat64())
			}
		}
		s.trials = append(s.trials, child)
	}
}

// climb is a local search on the best individual, a gene at a time: a random
// step is repeated while it helps, and reversed if it fails at once.
type climb struct {
	gene  int // Config.Genes when there is none under way
	step  float64
	tries int
}

func (s *Search) startClimb(gene int) {
	size := math.Pow(10, -1-2*s.random.Float64())
	s.climb = climb{gene: gene, step: size * s.random.NormFloat64()}
}

func (s *Search) climbOnce(cost Cost) {
	const mostTries = 12 // or a drifting cost could hold the climb for ever
	c, trial := &s.climb, s.trials[0].copy()
	trial.genes[c.gene] = inBox(trial.genes[c.gene] + c.step)
	trial.cost = evaluate(cost, trial.genes)
	c.tries++
	switch {
	case trial.cost < s.trials[0].cost && c.tries <= mostTries:
		s.trials[0] = trial
	case c.tries == 1:
		c.step = -c.step
	default:
		s.startClimb(c.gene + 1)
	}
}
