package catalog_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/catalog"
)

// clauses is the contract that every model in the catalog keeps.
var clauses = []struct {
	name  string
	check func(subject) error
}{
	{"replays", replays},
	{"finite", staysFinite},
	{"bounded", staysBounded},
	{"estimates", ignoresEstimates},
	{"long-gap", outlivesLongGap},
	{"truncated", refusesTruncatedState},
}

// settings has one of each kind, with short cycles so that models warm up soon.
var settings = []models.Setting{
	{Kind: models.Load, Cycle: 24, Horizon: 3, Seed: 1},
	{Kind: models.Price, Cycle: 5, Horizon: 13, Seed: 2},
	{Kind: models.Inflow, Cycle: 12, Horizon: 12, Seed: 3},
}

// otherSettings are only replayed, and only with each model's defaults.
var otherSettings = []models.Setting{
	{Kind: models.Load, Cycle: 24, Horizon: 48},
	{Kind: models.Load, Cycle: 48, Horizon: 1},
	{Kind: models.Price, Cycle: 52, Horizon: 1},
	{Kind: models.Inflow, Cycle: 365, Horizon: 2},
}

// TestContract names its cases SPEC/KIND-CYCLE-HORIZON/CLAUSE, so one model
// runs alone with -run 'TestContract/^ses$'.
func TestContract(t *testing.T) {
	for _, definition := range catalog.All() {
		for _, spec := range specs(definition) {
			t.Run(spec, func(t *testing.T) {
				t.Parallel()
				for _, setting := range settings {
					for _, clause := range clauses {
						enforce(t, spec, setting, clause.name, clause.check)
					}
				}
				if spec == definition.Name {
					for _, setting := range otherSettings {
						enforce(t, spec, setting, "replays", replays)
					}
				}
			})
		}
	}
}

// TestOptionsAtTheirLimits replays each numeric option's least and greatest value.
func TestOptionsAtTheirLimits(t *testing.T) {
	for _, definition := range catalog.All() {
		for _, option := range definition.Options {
			if len(option.Choices) > 0 {
				continue
			}
			for _, limit := range []float64{option.Min, option.Max} {
				spec := fmt.Sprintf("%s:%s=%g", definition.Name, option.Name, limit)
				if definition.Name == "fuzzy" && (option.Name == "sets" || option.Name == "width") {
					spec += ",grid=on"
				}
				t.Run(spec, func(t *testing.T) { enforce(t, spec, settings[2], "replays", replays) })
			}
		}
	}
}

// specs lists a model at its defaults, and with each other word of each option.
func specs(d models.Definition) []string {
	list := []string{d.Name}
	for _, option := range d.Options {
		for _, word := range option.Choices {
			if word != option.Default {
				list = append(list, fmt.Sprintf("%s:%s=%s", d.Name, option.Name, word))
			}
		}
	}
	return list
}

func enforce(t *testing.T, spec string, s models.Setting, clause string, check func(subject) error) {
	t.Run(fmt.Sprintf("%s-%d-%d/%s", s.Kind, s.Cycle, s.Horizon, clause), func(t *testing.T) {
		build := func() models.Model {
			m, err := catalog.New(spec, s)
			if err != nil {
				t.Fatal(err)
			}
			return m
		}
		if err := check(subject{s, build}); err != nil {
			t.Error(err)
		}
	})
}

// faulty is a running mean with one fault, to show that the contract bites.
type faulty struct {
	fault string
	mean  float64
	kept  []float64
}

func (m *faulty) Learn(past *models.History) {
	if past.Observed(0) || m.fault == "learns estimates" {
		m.mean += 0.01 * (past.Value(0) - m.mean)
	}
	switch m.fault {
	case "unseeded":
		m.mean += rand.Float64()
	case "hoards":
		m.kept = append(m.kept, m.mean)
	case "overflows in a gap":
		m.mean += float64(past.Elapsed())
	}
}

func (m *faulty) Forecast(past *models.History, out []float64) {
	for i := range out {
		switch out[i] = m.mean; m.fault {
		case "forecast writes":
			m.mean++
		case "abstains":
			out[i] = math.NaN()
		case "divides by the change":
			out[i] /= past.Value(0) - past.Value(-1)
		}
	}
}

func (m *faulty) State(c *state.Codec) {
	if m.fault != "forgets" {
		state.Values(c, &m.mean)
	}
	state.Slice(c, &m.kept, math.MaxInt32)
}

func TestContractCatchesFaults(t *testing.T) {
	for fault, check := range map[string]func(subject) error{
		"unseeded": replays, "forgets": replays, "forecast writes": replays,
		"abstains": staysFinite, "divides by the change": staysFinite,
		"hoards": staysBounded, "learns estimates": ignoresEstimates, "overflows in a gap": outlivesLongGap,
	} {
		with := func(fault string) subject {
			return subject{settings[2], func() models.Model { return &faulty{fault: fault} }}
		}
		if err := check(with("")); err != nil {
			t.Errorf("a sound model fails: %v", err)
		}
		if check(with(fault)) == nil {
			t.Errorf("a model with the fault %q passes", fault)
		}
	}
}
