package config

import (
	"cmp"
	"regexp"
	"strings"
	"time"
)

// Source maps line protocol to series.
type Source struct {
	// Subject is an existing NATS subject, wildcards allowed. If it is empty,
	// the source only maps what is written over HTTP.
	Subject string
	// Measurement and Tags select lines, and Field holds the value.
	Measurement string
	Tags        map[string]string
	Field       string
	// Series is the name to give, in which {key} stands for a tag's value.
	Series string
	// Precision is the unit of the stamps on Subject; zero means not stated.
	Precision time.Duration
}

var (
	subjectPattern = regexp.MustCompile(`^[^\s.*>]+(\.([^\s.*>]+|\*))*(\.>)?$`)
	seriesTemplate = regexp.MustCompile(`^([A-Za-z0-9_-]|\{[^{}]+\})+$`)
)

func (r *reader) source(at string, keys sourceKeys) Source {
	s := Source{Subject: keys.Subject, Measurement: keys.Measurement, Tags: keys.Tags, Field: cmp.Or(keys.Field, "value"), Series: keys.Series}
	if first, _, _ := strings.Cut(s.Subject, "."); first == "immucast" {
		r.fail(at+".subject", "must lie outside immucast.>, which is the daemon's own")
	} else if s.Subject != "" && !subjectPattern.MatchString(s.Subject) {
		r.fail(at+".subject", `is %q, but must be a NATS subject that begins with a word, such as "telegraf.>"`, s.Subject)
	}
	r.require(at+".measurement", s.Measurement, "power")
	if !seriesTemplate.MatchString(s.Series) {
		r.fail(at+".series", `must be a name of letters, digits, - and _, with tags in braces, such as "load-{station}"`)
	}
	if keys.Precision != "" {
		s.Precision, _ = time.ParseDuration("1" + r.choice(at+".precision", keys.Precision, "ns", "us", "ms", "s"))
	}
	return s
}
