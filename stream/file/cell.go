package file

import "strings"

func isMissing(text string) bool {
	return text == "" || len(text) < 8 && missingWords.has(strings.ToLower(text))
}

type cellKind int

const (
	emptyCell cellKind = iota
	textCell
	numberCell
	dateCell // with or without a time of day
	clockCell
	cellKinds
)

func kindOf(cell string) cellKind {
	if isMissing(cell) {
		return emptyCell
	}
	if isNumber(cell) {
		return numberCell
	}
	if _, ok := parseBareWeek(cell); ok {
		return dateCell
	}
	switch s, ok := parseStamp(cell); {
	case !ok:
		return textCell
	case s.form == noDate:
		return clockCell
	}
	return dateCell
}
