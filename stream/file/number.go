package file

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// mark is what the spelling of one number says about the decimal mark.
type mark int

const (
	noMark    mark = iota
	point          // 1.5, 1,234.5 or 1,234,567
	comma          // 1,5, 1.234,5 or 1.234.567
	openPoint      // 1.234, which may be either
	openComma      // 1,234
	marks
)

func markOf(text string) mark {
	last := max(strings.LastIndexByte(text, '.'), strings.LastIndexByte(text, ','))
	if last < 0 {
		return noMark
	}
	decimal, other, open := point, comma, openPoint
	if text[last] == ',' {
		decimal, other, open = comma, point, openComma
	}
	integer, fraction := strings.TrimLeft(text[:last], "+-"), text[last+1:]
	switch {
	case decimal == point && strings.ContainsAny(fraction, "eE"):
		return noMark // machines write these the same way everywhere
	case strings.IndexByte(integer, text[last]) >= 0:
		return other
	case len(fraction) == 3 && digits(fraction) >= 0 && len(integer) <= 3 && digits(integer) > 0 && integer[0] != '0':
		return open
	}
	return decimal
}

// bareNumber takes off what people put around a number: a currency or percent sign,
// a qualifier, accountants' brackets and typographic minus signs.
// Spaces and apostrophes between thousands become plain spaces.
func bareNumber(text string) string {
	plain := true
	for i := 0; i < len(text) && plain; i++ {
		plain = '+' <= text[i] && text[i] <= '9' && (text[i] != '-' || i == 0)
	}
	if plain || len(text) > 64 {
		return text
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case r == '\'' || r == '’':
			return ' '
		case r == '%' || unicode.Is(unicode.Sc, r):
			return -1
		}
		return r
	}, norm.NFKC.String(dollars.Replace(text)))
	text = strings.TrimSpace(text)
	if text != "" && !isDigit(rune(text[len(text)-1])) {
		text = qualifier.ReplaceAllString(text, "$1")
	}
	if inner, ok := strings.CutPrefix(text, "("); ok && strings.HasSuffix(inner, ")") {
		return "-" + strings.TrimSpace(inner[:len(inner)-1])
	}
	if inner, ok := strings.CutSuffix(text, "-"); ok && inner != "" {
		return "-" + inner
	}
	return strings.Replace(text, "- ", "-", 1)
}

// qualifier marks a figure as provisional, estimated or revised, or points to a footnote.
var qualifier = regexp.MustCompile(`(?i)(\d)( [per]| ?[(\[][per][)\]]| ?\*+)$`)

var dollars = strings.NewReplacer("R$", "", "US$", "", "A$", "", "NZ$", "", "C$", "")

// parseNumber reads a bare, finite number whose decimal mark is known.
func parseNumber(text string, decimal mark) (float64, bool) {
	plain, exponent := true, false
	for i := range len(text) {
		switch c := text[i]; {
		case '0' <= c && c <= '9' || c == '-' || c == '+' || c == '.':
		case c == 'e' || c == 'E':
			exponent = true
		case c == ',' || c == ' ':
			plain = false
		default:
			return 0, false
		}
	}
	if !plain || decimal == comma && !exponent {
		var ok bool
		if text, ok = ungroup(text, decimal); !ok {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && !math.IsInf(v, 0)
}

// ungroup drops thousands marks, which must stand where such marks do: before
// the last three digits, and then every three or, as in India, every two.
func ungroup(text string, decimal mark) (string, bool) {
	decimalMark, groupMark := ".", ","
	if decimal == comma {
		decimalMark, groupMark = ",", "."
	}
	integer, fraction, _ := strings.Cut(text, decimalMark)
	if integer = strings.ReplaceAll(integer, " ", groupMark); strings.Contains(integer, groupMark) {
		groups := strings.Split(strings.TrimLeft(integer, "+-"), groupMark)
		for i, group := range groups {
			if digits(group) < 0 || len(group) > 3 || i > 0 && len(group) < 2 || i == len(groups)-1 && len(group) < 3 {
				return "", false
			}
		}
		integer = strings.ReplaceAll(integer, groupMark, "")
	}
	if fraction == "" {
		return integer, true
	}
	return integer + "." + fraction, true
}

func isNumber(text string) bool {
	if !strings.ContainsFunc(text, unicode.IsDigit) {
		return false
	}
	text = bareNumber(text)
	_, ok := parseNumber(text, point)
	if !ok {
		_, ok = parseNumber(text, comma)
	}
	return ok
}
