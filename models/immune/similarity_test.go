package immune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immucast/immucast/models"
)

var similarityModels = []models.Definition{clonalDefinition(), conditionalDefinition()}

func buildSimilarity(tb testing.TB, d models.Definition, list string, s models.Setting) (*similarity, *models.History) {
	tb.Helper()
	options, err := d.Parse(list)
	if err != nil {
		tb.Fatal(err)
	}
	m, err := d.New(s, options)
	if err != nil {
		tb.Fatal(err)
	}
	return m.(*similarity), models.NewHistory(s, models.Transform{}, nil)
}

// dailyWave is a synthetic load of 48 periods a day.
func dailyWave(i int) float64 {
	angle := 2 * math.Pi * float64(i) / 48
	return 1000 + 200*math.Sin(angle) + 50*math.Cos(2*angle)
}

func TestRepeatingDayIsForecastAndExplained(t *testing.T) {
	const horizon, n = 6, 5*48 + 17
	for _, d := range similarityModels {
		for _, options := range []string{"box-cox=off", "box-cox=on"} {
			m, past := buildSimilarity(t, d, options, models.Setting{Kind: models.Load, Cycle: 48, Horizon: horizon})
			out := make([]float64, horizon)
			for i := range n {
				past.Add(int64(i), dailyWave(i))
				m.Learn(past)
				if m.Forecast(past, out); i < 48 && !math.IsNaN(out[0]) {
					t.Fatalf("%s forecasts after %d points, with no antibody", d.Name, i+1)
				}
			}
			for h, v := range out {
				if !(math.Abs(past.Decode(v)/dailyWave(n+h)-1) < 0.002) {
					t.Errorf("%s:%s, %d ahead: got %g, want %g", d.Name, options, h+1, past.Decode(v), dailyWave(n+h))
				}
			}
			e := m.Explain(past)
			if len(e.Memories) == 0 || len(e.Memories[0].Shape) != 48+horizon {
				t.Fatalf("%s:%s explains %+v", d.Name, options, e)
			}
			for i, v := range e.Memories[0].Shape {
				if want := dailyWave(n - 1 + i - e.Memories[0].Now); math.Abs(v/want-1) > 0.04 {
					t.Errorf("%s:%s: the shape at %d is %g, want %g", d.Name, options, i, v, want)
				}
			}
		}
	}
}

// One operation is a year of half-hours.
func BenchmarkSimilarityYear(b *testing.B) {
	for _, d := range similarityModels {
		for _, horizon := range []int{1, 48} {
			b.Run(fmt.Sprintf("%s/horizon=%d", d.Name, horizon), func(b *testing.B) {
				m, past := buildSimilarity(b, d, "", models.Setting{Kind: models.Load, Cycle: 48, Horizon: horizon})
				random, noise, out, i := rand.New(rand.NewPCG(1, 1)), 0.0, make([]float64, horizon), 0
				year := func() {
					for end := i + 365*48; i < end; i++ {
						noise = 0.98*noise + 5*random.NormFloat64()
						past.Add(int64(i), dailyWave(i)+noise)
						m.Learn(past)
						m.Forecast(past, out)
					}
				}
				year() // fills the populations
				for b.Loop() {
					year()
				}
			})
		}
	}
}
