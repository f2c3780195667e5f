package linear

import (
	"fmt"
	"math"
	"strings"

	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/stationary"
)

// filter predicts ẑ(t) = Σ phi[k]·z(t-1-k) + Σ theta[k]·e(t-1-k), where
// e = z - ẑ. Every ar, arma and iir model comes down to one.
type filter struct{ phi, theta []float64 }

const (
	// settling is how many periods a filter runs before it forecasts.
	settling = 120
	// slowestDecay bounds the poles of the feedback, so that a filter has
	// forgotten how it started within settling periods.
	slowestDecay = 0.95
)

// predict returns ẑ for the period after the given values and errors.
func (f filter) predict(z, errs []float64) (sum float64) {
	for k, phi := range f.phi {
		sum += phi * z[len(z)-1-k]
	}
	for k, theta := range f.theta {
		sum += theta * errs[len(errs)-1-k]
	}
	return sum
}

// run filters z, writes each error to errs, and returns their mean square.
// Where z is not a measurement the error is 0, and does not count.
func (f filter) run(z []float64, trusted []bool, errs []float64) float64 {
	start := min(max(len(f.phi), len(f.theta)), len(z))
	clear(errs[:start])
	sum, n := 0.0, 0
	for t := start; t < len(z); t++ {
		e := 0.0
		if trusted[t] {
			e = z[t] - f.predict(z[:t], errs[:t])
			sum += e * e
			n++
		}
		errs[t] = e
	}
	return sum / float64(max(n, 1))
}

func (f filter) forecast(series *stationary.Series, past *models.History, out []float64) {
	var errs []float64
	if len(f.theta) > 0 {
		z, trusted := series.Recent(past, settling)
		errs = make([]float64, settling, settling+len(out))
		f.run(z, trusted, errs)
	}
	series.Forecast(past, len(f.phi), out, func(recent []float64) float64 {
		next := f.predict(recent, errs)
		errs = append(errs, 0)
		return next
	})
}

// stable reports whether both the filter's errors and its forecasts die away.
func (f filter) stable() bool {
	return polesWithin(f.theta, -1, slowestDecay) && polesWithin(f.phi, 1, 1)
}

// polesWithin reports whether x(t) = sign·Σ a[k]·x(t-1-k) has all its poles
// inside the radius. It is the step-down test: every reflection coefficient
// must be under 1 in size.
func polesWithin(a []float64, sign, radius float64) bool {
	c := make([]float64, 0, 8)
	for _, v := range a {
		sign /= radius
		c = append(c, sign*v)
	}
	for n := len(c) - 1; n >= 0; n-- {
		k := c[n]
		if math.Abs(k) >= 1 {
			return false
		}
		for i, j := 0, n-1; i <= j; i, j = i+1, j-1 {
			c[i], c[j] = (c[i]+k*c[j])/(1-k*k), (c[j]+k*c[i])/(1-k*k)
		}
	}
	return true
}

// terms writes coefficients as " + 0.712 z(t-1) - 0.104 z(t-2)".
func terms(coefficients []float64, name string) string {
	var text strings.Builder
	for k, c := range coefficients {
		sign := "+"
		if c < 0 {
			sign = "-"
		}
		fmt.Fprintf(&text, " %s %.3f %s(t-%d)", sign, math.Abs(c), name, k+1)
	}
	return text.String()
}

// equation joins a left side to terms.
func equation(left, terms string) string { return left + " =" + strings.TrimPrefix(terms, " +") }
