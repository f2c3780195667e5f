package kernel

// Dot returns Σ a·x over the length of x, which may be any.
func Dot(a, x []float32) float32 { return vectorDot(a[:len(x)], x) }

func dot(a, x []float32) float32 {
	var s [lanes]float32
	for i := range x {
		s[i%lanes] += float32(a[i] * x[i])
	}
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}
