package kernel

// FirstBelow returns the index of the first value under the limit, or len(values).
// They may be of any number.
func FirstBelow(values []float32, limit float32) int {
	i := 0
	if hasAVX2 && len(values) >= lanes {
		i = firstBelowAVX2(&values[0], limit, len(values)/lanes)
	}
	for ; i < len(values) && !(values[i] < limit); i++ {
	}
	return i
}
