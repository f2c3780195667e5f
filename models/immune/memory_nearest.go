package immune

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models/internal/kernel"
)

// recall is one antibody's part in a forecast.
type recall struct {
	antibody int
	weight   float32
}

// recalls are the antibodies that recognise an antigen, nearest first.
type recalls []recall

// nearest replaces the list with the k nearest antibodies and the next one,
// which sets the radius r. Weights are the affinities 1 - d/r, scaled to sum
// to 1. It spoils distances.
//
// The last list is nearly right and nearly sorted, so starting from it leaves
// little to do but one comparison for each of the others.
func (list recalls) nearest(distances []float32, k int) recalls {
	limit := float32(math.Inf(1))
	for j, r := range list {
		list.sink(j, recall{r.antibody, distances[r.antibody]})
		distances[r.antibody] = limit
	}
	if len(list) > k {
		limit = list[len(list)-1].weight
	}
	for antibody := 0; ; antibody++ {
		if antibody += kernel.FirstBelow(distances[antibody:], limit); antibody == len(distances) {
			break
		}
		if len(list) <= k {
			list = append(list, recall{})
		}
		list.sink(len(list)-1, recall{antibody, distances[antibody]})
		if len(list) > k {
			limit = list[len(list)-1].weight
		}
	}
	if len(list) > 0 {
		list.weigh()
	}
	return list
}

// sink puts r, whose weight is still its distance, in its place at or before j.
func (list recalls) sink(j int, r recall) {
	for ; j > 0 && list[j-1].weight > r.weight; j-- {
		list[j] = list[j-1]
	}
	list[j] = r
}

func (list recalls) weigh() {
	// A little beyond the last, so that ties all count.
	radius := 1.02*max(0, list[len(list)-1].weight) + 1e-30
	var total float32
	for i := range list {
		list[i].weight = radius - list[i].weight
		total += list[i].weight
	}
	for i := range list {
		list[i].weight /= total
	}
}

func (list *recalls) state(c *state.Codec, antibodies int) {
	state.Resize(c, (*[]recall)(list), antibodies)
	for i := range *list {
		r := &(*list)[i]
		c.Bounded(&r.antibody, 0, antibodies-1)
		state.Values(c, &r.weight)
	}
}
