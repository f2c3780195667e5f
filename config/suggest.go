package config

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// suggest names the table's nearest key, and where else the unknown one is at home.
func suggest(table reflect.Type, name string) string {
	var nearest, text string
	lower, best := strings.ToLower(name[:min(len(name), 64)]), 0
	for _, f := range fields(table) {
		key := keyOf(f)
		distance := editDistance(lower, key)
		if len(lower) > 3 && (strings.Contains(key, lower) || strings.Contains(lower, key)) {
			distance = min(distance, 2)
		}
		if nearest == "" || distance < best {
			nearest, best = key, distance
		}
	}
	if nearest != "" {
		text = fmt.Sprintf("; the nearest known key is %q", nearest)
	}
	homes := slices.DeleteFunc(allKeys(reflect.TypeFor[file](), ""), func(key string) bool { return leaf(key) != name })
	switch {
	case len(homes) != 1:
		return text
	case homes[0] == name:
		return fmt.Sprintf("%s, and %q belongs above the first table", text, name)
	default:
		return fmt.Sprintf("%s, and %q belongs in %s", text, name, strings.TrimSuffix(homes[0], "."+name))
	}
}

// allKeys lists the dotted path of every key in and below a table.
func allKeys(table reflect.Type, prefix string) []string {
	var keys []string
	for _, f := range fields(table) {
		keys = append(keys, prefix+keyOf(f))
		keys = append(keys, allKeys(f.Type, prefix+keyOf(f)+".")...)
	}
	return keys
}

// editDistance is Levenshtein's.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
