package kernel

import "unsafe"

// Update is one step of Bierman's recursive least squares, on coefficients whose
// covariance is U·D·Uᵀ. Its slices have the order of U.
type Update struct {
	X, Coefficients, Diagonal []float32
	// Gain is scratch.
	Gain []float32
	// Err is the error at X, and Noise its variance. Each variance in D is then
	// multiplied by Growth, up to Ceiling.
	Err, Noise, Growth, Ceiling float32
}

// Learn makes the step, and returns the variance that the error was expected to have.
func (u Triangle[T]) Learn(s *Update) (total float32) {
	n := len(s.X)
	_, _, _, _ = u[TriangleSize(n)-1], s.Coefficients[n-1], s.Diagonal[n-1], s.Gain[n-1]
	switch {
	case !hasAVX2:
		return u.learn(s)
	case isPacked[T]():
		return learnPackedAVX2(unsafe.Pointer(&u[0]), s)
	}
	return learnAVX2(unsafe.Pointer(&u[0]), s)
}

// learn takes lanes columns at a time. The gain counts in the entries' steps.
func (u Triangle[T]) learn(s *Update) (total float32) {
	total = s.Noise
	for first := 0; first < len(s.X); first += lanes {
		along, diagonal := u.project(s.X, first), s.Diagonal[first:]
		var pull, spread, added [lanes]float32
		for j := range added {
			spread[j] = float32(along[j] * diagonal[j])
			added[j] = float32(along[j] * spread[j])
		}
		carry := total
		for j, sum := range runningSums(added) {
			before := total
			total, pull[j] = carry+sum, -along[j]/before
			if diagonal[j] = float32(float32(diagonal[j]*(before/total)) * s.Growth); diagonal[j] > s.Ceiling {
				diagonal[j] = s.Ceiling
			}
		}
		u.sweep(first, &pull, &spread, s.Gain)
	}
	step := float32(s.Err / total * (1 / one[T]()))
	for i := range s.X {
		s.Coefficients[i] += float32(step * s.Gain[i])
	}
	return total
}

// project returns Uᵀ·x for the columns from first on.
func (u Triangle[T]) project(x []float32, first int) (along [lanes]float32) {
	for j := range along {
		var s [lanes]float32
		for row := 0; row < first+j; row += lanes {
			for i, entry := range u.part(row, first+j) {
				s[i] += float32(float32(entry) * x[row+i])
			}
		}
		along[j] = float32((((s[0]+s[1])+(s[2]+s[3]))+((s[4]+s[5])+(s[6]+s[7])))*(1/one[T]())) + x[first+j]
	}
	return along
}

// part is a column's entries in the tile that begins at a row.
func (u Triangle[T]) part(row, column int) []T {
	return unsafe.Slice(u.At(row, column), min(lanes, column-row))
}

// sweep does, for each column j in order, both U_j += gain·pull[j] and
// gain += U_j·spread[j], each with the old values.
func (u Triangle[T]) sweep(first int, pull, spread *[lanes]float32, gain []float32) {
	for j := range lanes {
		for row := 0; row < first+j; row += lanes {
			part, g := u.part(row, first+j), gain[row:]
			for i, entry := range part {
				part[i] = narrow[T](float32(entry) + float32(g[i]*pull[j]))
				g[i] += float32(float32(entry) * spread[j])
			}
		}
		gain[first+j] = float32(spread[j] * one[T]())
	}
}

// runningSums adds in the order of the vector form.
func runningSums(a [lanes]float32) [lanes]float32 {
	for _, back := range [...]int{1, 2} {
		for j := lanes - 1; j >= 0; j-- {
			if j%4 >= back {
				a[j] += a[j-back]
			}
		}
	}
	for j := 4; j < lanes; j++ {
		a[j] += a[3]
	}
	return a
}
