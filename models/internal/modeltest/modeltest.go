// Package modeltest has what the tests of several model families share.
package modeltest

import (
	"testing"

	"github.com/immucast/immucast/models"
)

// Learn builds a model and teaches it values as untransformed monthly inflows.
func Learn(tb testing.TB, d models.Definition, options string, values []float64) (models.Model, *models.History) {
	tb.Helper()
	parsed, err := d.Parse(options)
	if err != nil {
		tb.Fatal(err)
	}
	setting := models.Setting{Kind: models.Inflow, Cycle: 12, Horizon: 12}
	model, err := d.New(setting, parsed)
	if err != nil {
		tb.Fatal(err)
	}
	past := models.NewHistory(setting, models.Transform{Fixed: true, Lambda: 1}, nil)
	for i, value := range values {
		past.Add(int64(i), value)
		model.Learn(past)
	}
	return model, past
}

// MeanSquaredError goes on through values, forecasting each before learning
// it. It is NaN if the model abstains.
func MeanSquaredError(model models.Model, past *models.History, values []float64) float64 {
	out, sum := make([]float64, 1), 0.0
	for _, value := range values {
		model.Forecast(past, out)
		miss := past.Decode(out[0]) - value
		sum += miss * miss
		past.Add(past.Index()+1, value)
		model.Learn(past)
	}
	return sum / float64(len(values))
}
