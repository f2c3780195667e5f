package linear

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/immucast/immucast/internal/shareddata"
)

// decade is five years of Furnas to fit and five to test, standardised by month.
type decade struct {
	z      []float64
	flows  []float64
	spread [12]float64
}

// newDecade takes its monthly statistics from firstYear to lastYear.
func newDecade(flows []float64, testYear, firstYear, lastYear int) decade {
	start := 12 * (testYear - 5 - 1931)
	d := decade{z: make([]float64, 120), flows: flows[start : start+120]}
	for month := range 12 {
		var sample []float64
		for year := firstYear; year <= lastYear; year++ {
			sample = append(sample, flows[12*(year-1931)+month])
		}
		mean, spread := stat.MeanStdDev(sample, nil)
		d.spread[month] = spread
		for t := month; t < 120; t += 12 {
			d.z[t] = (d.flows[t] - mean) / spread
		}
	}
	return d
}

// testErrors are mean squares, in 10⁴ (m³/s)² and standardised.
type testErrors struct{ real, standard float64 }

func (e testErrors) String() string { return fmt.Sprintf("%5.2f / %.3f", e.real, e.standard) }

// score adds a share of the test errors of a filter, or of naive if there is none.
func (d decade) score(sum *testErrors, share float64, f *filter) {
	errs := make([]float64, 120)
	if f != nil {
		f.run(d.z, allTrusted(120), errs)
	}
	for t := 60; t < 120; t++ {
		if f == nil {
			errs[t] = (d.flows[t] - d.flows[t-1]) / d.spread[t%12]
		}
		hundreds := errs[t] * d.spread[t%12] / 100
		sum.real += share * hundreds * hundreds / 60
		sum.standard += share * errs[t] * errs[t] / 60
	}
}

// TestPaperFurnas fits two forward terms and one of feedback to five years, and
// tests on the next five; searches are means of 10 runs. The paper does not say
// which years gave its monthly statistics. We print ours for the years before
// the test, and for the ten years themselves, which looks ahead and comes close
// to the paper. Its tables' captions contradict its text; we follow the text.
func TestPaperFurnas(t *testing.T) {
	shareddata.PaperExperiment(t)
	var flows []float64
	for _, p := range shareddata.Read(t, "inflow_furnas.csv") {
		flows = append(flows, p.Value)
	}
	for _, period := range []struct {
		year  int
		paper [7]testErrors // ar, then arma and iir under each search
	}{
		{1952, [7]testErrors{{5.2964, 0.3084}, {4.2140, 0.2864}, {4.2113, 0.2864}, {4.0763, 0.2834}, {5.2630, 0.3047}, {5.2626, 0.3078}, {5.3849, 0.3094}}},
		{1972, [7]testErrors{{4.3972, 0.3878}, {4.1907, 0.3915}, {4.1905, 0.3917}, {4.1910, 0.3916}, {4.5737, 0.4060}, {4.5750, 0.4061}, {4.5747, 0.4060}}},
	} {
		names, honest := furnasRows(t, newDecade(flows, period.year, 1931, period.year-1))
		_, ahead := furnasRows(t, newDecade(flows, period.year, period.year-5, period.year+4))
		t.Logf("Furnas %d-%d, test MSE in 10⁴ (m³/s)² / standardised", period.year, period.year+4)
		t.Logf("%-15s %-15s %-15s %s", "", "past statistics", "the ten years'", "paper")
		t.Logf("%-15s %-15v %-15v", "naive", honest[7], ahead[7])
		for i, name := range names {
			t.Logf("%-15s %-15v %-15v %v", name, honest[i], ahead[i], period.paper[i])
			if honest[i].real >= honest[7].real {
				t.Errorf("%s does not beat naive", name)
			}
		}
	}
}

// furnasRows returns the models' names and errors, with naive's errors last.
func furnasRows(t *testing.T, d decade) (names []string, rows [8]testErrors) {
	const runs, evaluations = 10, 20000
	z, trusted := d.z[:60], allTrusted(60)
	plain := filter{phi: make([]float64, 2)}
	yuleWalker(z, trusted, plain.phi)
	d.score(&rows[0], 1, &plain)
	d.score(&rows[7], 1, nil)
	names = []string{"ar"}
	for _, name := range []string{"arma", "iir"} {
		shape := structure{lags: 2, feedback: 1, feedsOutput: name == "iir"}
		for _, method := range searches {
			for seed := range uint64(runs) {
				best := make([]float64, 3)
				fitted := shape.improve(best, shape.newSearch(method, seed), evaluations, z, trusted)
				if bound := plain.run(z, trusted, make([]float64, 60)); fitted > bound {
					t.Errorf("%s by %s fits with MSE %.4f, worse than the %.4f of the AR that it contains", name, method, fitted, bound)
				}
				f, _ := shape.filter(best)
				d.score(&rows[len(names)], 1.0/runs, &f)
			}
			names = append(names, name+" "+string(method))
		}
	}
	return names, rows
}
