package models_test

import (
	"fmt"
	"log"

	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/catalog"
)

// A model reads a History, which the caller moves on one period at a time.
func Example() {
	setting := models.Setting{Kind: models.Inflow, Cycle: 12, Horizon: 3}
	model, err := catalog.New("seasonal-naive", setting)
	if err != nil {
		log.Fatal(err)
	}
	past := models.NewHistory(setting, models.Transform{}, nil)

	flows := []float64{1700, 1600, 1450, 1000, 740, 610, 500, 410, 430, 510, 720, 1240, 1810, 1520}
	for month, flow := range flows {
		past.Add(int64(month), flow)
		model.Learn(past)
	}

	// Forecasts are on the history's scale, here logarithms, until decoded.
	ahead := make([]float64, setting.Horizon)
	model.Forecast(past, ahead)
	for i, value := range ahead {
		fmt.Printf("month +%d: %.0f\n", i+1, past.Decode(value))
	}
	// Output:
	// month +1: 1450
	// month +2: 1000
	// month +3: 740
}
