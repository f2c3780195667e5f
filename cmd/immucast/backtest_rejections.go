package main

import (
	"cmp"
	"maps"
	"slices"

	"github.com/immucast/immucast/online"
)

// rejections counts the points that the series refused, by reason.
type rejections map[string]rejection

type rejection struct {
	count int
	first string
}

func (r rejections) add(result online.Result) {
	if result.Outcome == online.Rejected {
		seen := r[result.Reason]
		r[result.Reason] = rejection{seen.count + 1, cmp.Or(seen.first, result.Detail)}
	}
}

func (r rejections) log(std stdio) {
	for _, reason := range slices.Sorted(maps.Keys(r)) {
		std.logf("warning: %d rejected as %s; the first: %s", r[reason].count, reason, r[reason].first)
	}
}
