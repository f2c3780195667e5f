package config

import (
	"strings"

	"github.com/immucast/immucast/stream/wire"
)

func (r *reader) source(at string, s wire.Source) {
	if err := s.Validate(); err != nil {
		r.fail(at, "is not valid: %v", err)
	}
	if first, _, _ := strings.Cut(s.Subject, "."); first == "immucast" || first == "*" || first == ">" {
		r.fail(at+".subject", `must begin with a word other than "immucast", so as not to overlap the daemon's own subjects`)
	}
}
