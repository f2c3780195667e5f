package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	renewEvery = 5    // CLONALG: generations between newcomers
	stagnation = 0.01 // opt-aiNet: the relative gain in mean fitness that counts as none
)

// mature ends a generation of an immune search. The best of each cell and its
// clones survives. CLONALG then swaps its worst tenth for newcomers at fixed
// intervals; opt-aiNet, once it stagnates, suppresses look-alikes and adds a tenth.
func (s *Search) mature() {
	var cells []individual
	for family := range slices.Chunk(s.trials, 1+len(s.config.Betas)) {
		best := family[0]
		for _, clone := range family[1:] {
			if clone.cost < best.cost {
				best = clone
			}
		}
		cells = append(cells, best)
	}
	mean, _ := rank(cells)
	tenth := (s.config.Population + 9) / 10
	switch {
	case s.config.Method == Clonalg && s.generation%renewEvery == 0:
		cells = append(cells[:len(cells)-tenth], s.newcomers(tenth)...)
	case s.config.Method == OptAiNet && mean <= s.lastMean*(1+stagnation):
		cells = s.suppress(cells)
		cells = append(cells[:min(len(cells), 2*s.config.Population-tenth)], s.newcomers(tenth)...)
	}
	var scaled []float64
	s.lastMean, scaled = rank(cells)
	s.clone(cells, scaled)
}

// suppress drops each cell that is close to a better one. Cells come best first.
func (s *Search) suppress(cells []individual) []individual {
	var kept []individual
	for _, cell := range cells {
		if !slices.ContainsFunc(kept, func(better individual) bool {
			return floats.Distance(cell.genes, better.genes, 2) < s.config.Suppression
		}) {
			kept = append(kept, cell)
		}
	}
	return kept
}

// clone follows each cell with its clones, c + exp(-f)/β · N(0,1), where f is
// the cell's fitness rescaled to [0, 1].
func (s *Search) clone(cells []individual, scaled []float64) {
	s.trials = s.trials[:0]
	for i, cell := range cells {
		s.trials = append(s.trials, cell)
		for _, beta := range s.config.Betas {
			size, clone := math.Exp(-scaled[i])/beta, cell.copy()
			for g := range clone.genes {
				clone.genes[g] = inBox(clone.genes[g] + size*s.random.NormFloat64())
			}
			s.trials = append(s.trials, clone)
		}
	}
}
