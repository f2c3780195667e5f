package online

import (
	"time"

	"github.com/immucast/immucast/models"
)

// Status is a series at a glance. Numbers are NaN where they are not known yet.
type Status struct {
	// Kind, Step, Timezone and Unit are as configured, with defaults filled in.
	Kind, Step, Timezone, Unit string
	// Transform is the one in force: "log", "none" or "box-cox".
	Transform string
	// Points counts the measurements learned, and Flagged those held back.
	Points, Flagged int
	WarmingUp       bool
	// First and Last are the oldest and newest periods measured, and Value
	// the newest measurement.
	First, Last time.Time
	Value       float64
	// Suspect is why the newest measurement was flagged, or the feed's
	// cadence refused; otherwise it is empty.
	Suspect string
	// Due is when the next measurement becomes overdue, grace included. It is
	// zero before the first point, or if silence alerts are disabled.
	Due       time.Time
	Forecasts []Forecast
	// MAE and NaiveMAE are recent mean absolute errors one period ahead, and
	// Skill is 1 - MAE/NaiveMAE.
	MAE, NaiveMAE, Skill float64
	Experts              []Expert
	// Alerts are those that are firing.
	Alerts []Alert
}

// Expert is one model's standing in the blend.
type Expert struct {
	Model string
	// Share is its weight one period ahead.
	Share float64
	// Resets counts the times that it broke and was started afresh.
	Resets int
}

// Explanation is what one expert has learned.
type Explanation struct {
	Model string
	models.Explanation
}
