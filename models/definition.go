package models

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Definition describes a model and builds it.
type Definition struct {
	Name    string
	Summary string
	Options []Option
	// New is given options that Parse has checked.
	New func(Setting, Options) (Model, error)
}

// Option is one setting of a model: a word from Choices, or else a number
// in [Min, Max].
type Option struct {
	Name, Help string
	// Default is a valid value, or "auto" where the model chooses.
	Default  string
	Choices  []string
	Min, Max float64
	Whole    bool
}

// Options holds a checked value for every option of a definition.
type Options struct{ values map[string]string }

// Word returns an option as text.
func (o Options) Word(name string) string { return o.values[name] }

// Number returns a numeric option, or auto if it is left to the model.
func (o Options) Number(name string, auto float64) float64 {
	if v, err := strconv.ParseFloat(o.values[name], 64); err == nil {
		return v
	}
	return auto
}

// Parse checks a list such as "clusterer=gk,rules=5" and fills in defaults.
func (d Definition) Parse(list string) (Options, error) {
	values := make(map[string]string, len(d.Options))
	names := make([]string, len(d.Options))
	for i, option := range d.Options {
		names[i], values[option.Name] = option.Name, option.Default
	}
	for pair := range strings.SplitSeq(strings.ToLower(list), ",") {
		name, value, _ := strings.Cut(pair, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		i := slices.Index(names, name)
		switch {
		case name == "" && value == "":
			continue
		case len(names) == 0:
			return Options{}, fmt.Errorf("model %s takes no options", d.Name)
		case i < 0:
			return Options{}, fmt.Errorf("model %s has no option %q; it has %s", d.Name, name, strings.Join(names, ", "))
		case !d.Options[i].accepts(value):
			return Options{}, fmt.Errorf("model %s: %s is %q, but must be %s", d.Name, name, value, d.Options[i].Range())
		}
		values[name] = value
	}
	return Options{values}, nil
}

// Range says in words which values the option takes.
func (o Option) Range() string {
	switch {
	case len(o.Choices) > 0:
		return "one of " + strings.Join(o.Choices, ", ")
	case o.Whole:
		return fmt.Sprintf("a whole number from %.0f to %.0f", o.Min, o.Max)
	}
	return fmt.Sprintf("a number from %g to %g", o.Min, o.Max)
}

func (o Option) accepts(value string) bool {
	if value == o.Default || slices.Contains(o.Choices, value) {
		return true
	}
	v, err := strconv.ParseFloat(value, 64)
	return err == nil && len(o.Choices) == 0 && o.Min <= v && v <= o.Max && (!o.Whole || v == math.Trunc(v))
}
