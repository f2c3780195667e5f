// Package num holds the small arithmetic that the models and the engine share.
package num

// Clamp keeps x within ±limit. Unlike min and max, it takes no time over NaN, which it returns.
func Clamp[T float32 | float64](x, limit T) T {
	if x > limit {
		return limit
	}
	if x < -limit {
		return -limit
	}
	return x
}

// Indicator is 1 if the condition holds, and otherwise 0.
func Indicator(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// RingPlace is where an index, which may be negative, lies in a ring.
func RingPlace(index int64, length int) int {
	i := int(index % int64(length))
	if i < 0 {
		i += length
	}
	return i
}

// Carve takes the first n elements off room, so that many slices share one allocation.
func Carve[T any](room *[]T, n int) (part []T) {
	part, *room = (*room)[:n:n], (*room)[n:]
	return part
}
