package kernel

// Distances follows how far one stream of changes is from each of many stored
// ones, with older periods fading. A period costs the same however long the
// window is.
//
// With e the difference in one period's change and c the difference that has
// built up since an earlier period, the distance is
//
//	Penalty · (Σ w·e² + Mix · Σ w·c²)
//
// The first sum compares the wiggles. The second compares the shapes, once
// both are moved to meet at the newest period.
type Distances struct {
	// Total is Σ w. The next three are Σ w·c, Σ w·c² and Σ w·e², by stream.
	Total                 float32
	Drift, Shape, Wiggles []float32
	Penalty               []float32
	Decay, Mix            float32
}

// Step takes one period's change and the stored streams' own, each in its
// unit, and writes the distances.
func (d *Distances) Step(change float32, stored []int8, unit, out []float32) {
	n := len(stored)
	d.Total = float32(d.Decay*d.Total) + 1
	switch {
	case n == 0:
	case hasAVX2:
		_, _, _, _, _, _ = unit[n-1], out[n-1], d.Drift[n-1], d.Shape[n-1], d.Wiggles[n-1], d.Penalty[n-1]
		stepAVX2(d, change, &stored[0], &unit[0], &out[0], n/lanes)
	default:
		d.step(change, stored, unit, out)
	}
}

func (d *Distances) step(change float32, stored []int8, unit, out []float32) {
	for i, theirs := range stored {
		e := change - float32(float32(theirs)*unit[i])
		faded := float32(d.Decay * d.Drift[i])
		drift := faded + float32(e*d.Total)
		shape := float32(d.Decay*d.Shape[i]) + float32(e*(faded+drift))
		wiggles := float32(d.Decay*d.Wiggles[i]) + float32(e*e)
		d.Drift[i], d.Shape[i], d.Wiggles[i] = drift, shape, wiggles
		out[i] = d.Penalty[i] * (wiggles + float32(d.Mix*shape))
	}
}
