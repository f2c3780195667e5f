package immune

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/fr"
	"github.com/rickar/cal/v2/gb"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"github.com/immucast/immucast/internal/shareddata"
)

const (
	halfHours = 48
	testYear  = 2009
	// The paper's table 1.
	paperRounds, paperBeta, paperThreshold = 10, 0.02, 2
)

// loadDay is one local day, with the periods that it lacks interpolated.
type loadDay struct {
	date     time.Time
	load     []float64
	measured [halfHours]bool
	holiday  bool
}

// readDays leaves out any day that lacks more than two hours.
func readDays(t *testing.T, file string, holidays []*cal.Holiday) []loadDay {
	calendar := cal.Calendar{Holidays: holidays}
	var days []loadDay
	for points := shareddata.Read(t, file); len(points) > 0; {
		year, month, date := points[0].Time.Date()
		day := loadDay{date: time.Date(year, month, date, 0, 0, 0, 0, time.UTC), load: make([]float64, halfHours)}
		var slots, values []float64
		for ; len(points) > 0 && points[0].Time.Day() == date; points = points[1:] {
			if slot := 2*points[0].Time.Hour() + points[0].Time.Minute()/30; !day.measured[slot] {
				day.measured[slot] = true
				slots, values = append(slots, float64(slot)), append(values, points[0].Value)
			}
		}
		if len(slots) < halfHours-4 {
			continue
		}
		var line interp.PiecewiseLinear
		if err := line.Fit(slots, values); err != nil {
			t.Fatal(err)
		}
		for slot := range day.load {
			day.load[slot] = line.Predict(float64(slot))
		}
		actual, observed, _ := calendar.IsHoliday(day.date)
		day.holiday = actual || observed
		days = append(days, day)
	}
	return days
}

// dayAhead is one day, to be forecast at midnight from the day before.
type dayAhead struct{ before, target loadDay }

func (d dayAhead) ordinary() bool { return !d.before.holiday && !d.target.holiday }

func (d dayAhead) code(scale boxCox) (pair, coding) {
	before, target, onePercent := make([]float64, halfHours), make([]float64, halfHours), 0.0
	for i, z := range d.target.load {
		before[i], target[i] = scale.Encode(d.before.load[i]), scale.Encode(z)
		onePercent += onePercentOf(z, scale) / halfHours
	}
	p := pair{x: make([]float32, halfHours), y: make([]float32, halfHours)}
	c := codeInput(p.x, before)
	c.codeOutput(&p, target, onePercent)
	return p, c
}

func codeDays(days []dayAhead, scale boxCox) []pair {
	patterns := make([]pair, len(days))
	for i, d := range days {
		patterns[i], _ = d.code(scale)
	}
	return patterns
}

func fitClonal(training []pair, radius float64) population {
	m := newClonal(len(training), halfHours, halfHours, radius, paperBeta, 1)
	for _, p := range training {
		m.antigens.add(p)
	}
	for _, p := range training {
		m.challenge(p)
	}
	for range paperRounds {
		m.round(0, len(training))
	}
	return m
}

// chooseRadius stands in for the paper's Δ, whose link to r is not given. It
// fits on the first half of the training days and validates on the second.
func chooseRadius(training []dayAhead) (best float64) {
	half, least, scale := len(training)/2, math.Inf(1), boxCox{1, 1}
	for _, radius := range []float64{0.03, 0.06, 0.09, 0.12, 0.15, 0.18, 0.21, 0.24} {
		m := fitClonal(codeDays(training[:half], scale), radius)
		if mape := scoreDays(training[half:], megawatts, dayForecaster(m, scale)).mape; mape < least {
			best, least = radius, mape
		}
	}
	return best
}

func fitConditional(training []pair) population {
	m := newConditional(len(training), halfHours, halfHours, paperThreshold)
	for _, p := range training {
		m.present(p)
	}
	return m
}

type dayScores struct{ mape, iqr, unrecognised float64 }

func (s dayScores) String() string {
	return fmt.Sprintf("%5.2f %5.2f %5.1f%%", s.mape, s.iqr, s.unrecognised)
}

// scoreDays takes percentage errors in the given units of load. A forecast of
// nil is an unrecognised day, for which the day before stands in.
func scoreDays(days []dayAhead, units func(float64) float64, forecast func(dayAhead) []float64) (s dayScores) {
	var errors []float64
	for _, d := range days {
		load := forecast(d)
		if load == nil {
			load = d.before.load
			s.unrecognised += 100 / float64(len(days))
		}
		for i, z := range d.target.load {
			if d.target.measured[i] {
				errors = append(errors, 100*math.Abs(units(load[i])/units(z)-1))
			}
		}
	}
	slices.Sort(errors)
	s.mape = stat.Mean(errors, nil)
	s.iqr = stat.Quantile(0.75, stat.Empirical, errors, nil) - stat.Quantile(0.25, stat.Empirical, errors, nil)
	return s
}

func megawatts(z float64) float64 { return z }

func dayForecaster(m population, scale boxCox) func(dayAhead) []float64 {
	return func(d dayAhead) []float64 {
		p, c := d.code(scale)
		load := answer(m, p.x)
		for i, y := range load {
			load[i] = scale.Decode(c.decodeOutput(y))
		}
		return load
	}
}

// TestPaperDayAhead fits on 2007-08 and forecasts each day of 2009. Holidays
// and the days after them are left out, except in the column of all days.
func TestPaperDayAhead(t *testing.T) {
	shareddata.PaperExperiment(t)
	for _, grid := range []struct {
		name, file string
		holidays   []*cal.Holiday
		paper      [2][2]dayScores // by model, then without and with Box-Cox
	}{
		{"France", "load_france_2007_2009.csv", fr.Holidays, [2][2]dayScores{
			{{3.6759, 2.9787, 0}, {0.5942, 0.4941, 0}}, {{3.4701, 2.4556, 12.88}, {0.5211, 0.4155, 0.27}},
		}},
		{"GB", "load_gb_2007_2009.csv", gb.Holidays, [2][2]dayScores{
			{{3.2839, 2.7894, 0}, {2.8997, 2.4486, 0}}, {{2.9489, 1.8459, 14.52}, {2.4744, 1.5320, 8.22}},
		}},
	} {
		t.Run(grid.name, func(t *testing.T) {
			var training, ordinary, all []dayAhead
			var l likelihood
			days := readDays(t, grid.file, grid.holidays)
			for i, day := range days[1:] {
				switch d := (dayAhead{days[i], day}); {
				case day.date.Sub(d.before.date) != 24*time.Hour:
				case day.date.Year() == testYear:
					if all = append(all, d); d.ordinary() {
						ordinary = append(ordinary, d)
					}
				case d.ordinary():
					training = append(training, d)
					for _, z := range day.load {
						l.add(z, math.Inf(1))
					}
				}
			}
			radius := chooseRadius(training)
			t.Logf("%d days to fit, %d ordinary of %d to test; λ = %.1f, r = %g", len(training), len(ordinary), len(all), l.lambda(), radius)
			t.Logf("%-17s %-18s | %-18s | %s", "MAPE, IQR, UP", "ours, in MW", "paper", "MAPE, all days")
			yesterday := func(d dayAhead) []float64 { return d.before.load }
			t.Logf("%-17s %v | %18s | %5.2f", "naive", scoreDays(ordinary, megawatts, yesterday), "", scoreDays(all, megawatts, yesterday).mape)

			modelI := func(training []pair) population { return fitClonal(training, radius) }
			for model, fit := range []func([]pair) population{modelI, fitConditional} {
				for variant, scale := range []boxCox{{1, l.unit}, {l.lambda(), l.unit}} {
					forecast := dayForecaster(fit(codeDays(training, scale)), scale)
					name, got := []string{"model I", "model II"}[model]+[]string{"", ", Box-Cox"}[variant], scoreDays(ordinary, megawatts, forecast)
					t.Logf("%-17s %v | %v | %5.2f", name, got, grid.paper[model][variant], scoreDays(all, megawatts, forecast).mape)
					if variant == 1 {
						t.Logf("  MAPE if not transformed back: %.2f", scoreDays(ordinary, boxCox{scale.lambda, 1}.Encode, forecast).mape)
					}
					if target := grid.paper[model][0].mape; !(got.mape <= target) {
						t.Errorf("%s: MAPE %.2f is above %.2f", name, got.mape, target)
					}
				}
			}
		})
	}
}
