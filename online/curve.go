package online

import (
	"math"
	"slices"

	"github.com/immucast/immucast/online/internal/panel"
	"github.com/immucast/immucast/online/internal/screen"
)

// predicted is one point of the models' curve, on the transformed scale. It lasts until the next call.
func (s *Series) predicted(lead int) *panel.Prediction {
	own := &s.panel.Curve()[lead-1]
	if in := s.inputs; in != nil {
		return in.stage.Predict(lead, own, &in.mixed)
	}
	return own
}

func (s *Series) appendCurve(curve []Forecast) []Forecast {
	first := len(curve)
	curve = slices.Grow(curve, s.plan.Horizon)[:first+s.plan.Horizon]
	s.publish(curve[first:], 1)
	return curve
}

// forecast returns one point of the published curve.
func (s *Series) forecast(lead int) Forecast {
	var f [1]Forecast
	s.publish(f[:], lead)
	return f[0]
}

// publish puts the predictions from a lead on in the user's units. While held values are
// followed, either they or the models may be right, and the intervals span both.
func (s *Series) publish(curve []Forecast, firstLead int) {
	values, bounds := s.screen.Plausible()
	following := s.screen.Following()
	for i := range curve {
		f, lead := &curve[i], firstLead+i
		p := s.predicted(lead)
		y := [...]float64{p.Value, p.Value + p.Bounds[0], p.Value + p.Bounds[1], p.Value + p.Bounds[2], p.Value + p.Bounds[3]}
		for j, z := range y {
			y[j] = s.past.Decode(z)
		}
		if following {
			shift := s.screen.Follow(lead, y[0]) - y[0]
			down, up := min(0, shift), max(0, shift)
			y = [...]float64{y[0] + shift, y[1] + down, y[2] + down, y[3] + up, y[4] + up}
		}
		f.Target, f.Horizon, f.Value = s.plan.calendar.Start(s.past.Index()+int64(lead)), lead, values.Clamp(y[0])
		below, above := screen.Range{Low: bounds.Low, High: f.Value}, screen.Range{Low: f.Value, High: bounds.High}
		f.Lo95, f.Lo80, f.Hi80, f.Hi95 = below.Clamp(y[1]), below.Clamp(y[2]), above.Clamp(y[3]), above.Clamp(y[4])
	}
}

// estimate is the models' own forecast of the next period, whatever is being held.
func (s *Series) estimate() float64 {
	values, _ := s.screen.Plausible()
	return values.Clamp(s.past.Decode(s.predicted(1).Value))
}

// usualError is the usual size of the next period's error, in the user's
// units. It is NaN until errors are known, and positive even if all were zero.
func (s *Series) usualError() float64 {
	next := s.predicted(1)
	usual := (s.past.Decode(next.Value+next.Usual) - s.past.Decode(next.Value-next.Usual)) / 2
	return max(usual, 1e-6*s.screen.Size(), 1e-30)
}

// limits puts what is plausible on the transformed scale.
func (s *Series) limits() panel.Limits {
	values, bounds := s.screen.Plausible()
	lowest := func(y float64) float64 {
		if z := s.past.Encode(y); !math.IsNaN(z) {
			return z
		}
		return math.Inf(-1)
	}
	return panel.Limits{
		Low: lowest(values.Low), High: s.past.Encode(values.High),
		AstrayBelow: lowest(values.Low - (bounds.High - values.High)), AstrayAbove: s.past.Encode(bounds.High),
	}
}
