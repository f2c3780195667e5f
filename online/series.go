package online

// Series forecasts one series.
type Series struct{}
