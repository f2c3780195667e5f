package config

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// place is a table or value of the document, and the type that must hold it.
type place struct {
	key string
	typ reflect.Type
}

// keyWalk compares a document with the file type before it is decoded, in
// order to speak of lines and keys where the decoder speaks of Go types.
type keyWalk struct {
	*reader
	text         []byte
	offset, line int
	blocks       map[string]int // how many of each [[list]] there have been
}

// checkKeys records the line of every key, and reports unknown keys and values
// of the wrong type. Syntax errors are left to the decoder.
func (r *reader) checkKeys(text []byte) {
	w := keyWalk{reader: r, text: text, line: 1, blocks: map[string]int{}}
	root := place{typ: reflect.TypeFor[file]()}
	table, known := root, true
	var parser unstable.Parser
	for parser.Reset(text); parser.NextExpression(); {
		if node := parser.Expression(); node.Kind != unstable.KeyValue {
			table, known = w.header(root, node)
		} else if known {
			w.pair(table, node)
		}
	}
}

func (w *keyWalk) header(root place, node *unstable.Node) (place, bool) {
	p, ok := w.follow(root, node.Key())
	if !ok {
		return p, false
	}
	name := placeInList.ReplaceAllString(p.key, "")
	switch isList := node.Kind == unstable.ArrayTable; {
	case isList && isBlockList(p.typ):
		w.blocks[p.key]++
		p = w.lastBlock(p)
		w.lines[p.key] = w.line
		return p, true
	case isBlockList(p.typ):
		w.fail(p.key, "is a list of blocks: write [[%s]]", name)
	case !isTable(p.typ):
		w.fail(p.key, "must be %s", describe(p.typ))
	case isList:
		w.fail(p.key, "is a single table: write [%s]", name)
	default:
		return p, true
	}
	return p, false
}

func (w *keyWalk) pair(table place, node *unstable.Node) {
	if p, ok := w.follow(table, node.Key()); ok && !w.fits(p, node.Value()) {
		w.fail(p.key, "must be %s", describe(p.typ))
	}
}

// follow descends along a dotted key.
func (w *keyWalk) follow(p place, parts unstable.Iterator) (place, bool) {
	for parts.Next() {
		name, offset := string(parts.Node().Data), int(parts.Node().Raw.Offset)
		if offset > w.offset {
			w.line += bytes.Count(w.text[w.offset:offset], []byte("\n"))
			w.offset = offset
		}
		if isBlockList(p.typ) {
			if w.blocks[p.key] == 0 {
				w.lines[p.key] = w.line
				w.fail(p.key, "is a list of blocks: write [[%s]] first", p.key)
				return p, false
			}
			p = w.lastBlock(p)
		}
		typ, ok := member(p.typ, name)
		if !ok {
			w.mistakes = append(w.mistakes, mistake{w.line, unknownKey(p, name)})
			return p, false
		}
		p = place{strings.TrimPrefix(p.key+"."+name, "."), typ}
		if !w.has(p.key) || parts.IsLast() {
			w.lines[p.key] = w.line
		}
	}
	return p, true
}

func (w *keyWalk) lastBlock(list place) place {
	return place{element(list.key, w.blocks[list.key]-1), list.typ.Elem()}
}

func (w *keyWalk) fits(p place, value *unstable.Node) bool {
	switch kind := p.typ.Kind(); {
	case p.typ == reflect.TypeFor[date]():
		return value.Kind == unstable.String || value.Kind == unstable.LocalDate
	case isTable(p.typ) && value.Kind == unstable.InlineTable:
		for pairs := value.Children(); pairs.Next(); {
			w.pair(p, pairs.Node())
		}
		return true
	case kind == reflect.Slice && value.Kind == unstable.Array:
		for i, items := 0, value.Children(); items.Next(); i++ {
			item := place{element(p.key, i), p.typ.Elem()}
			w.lines[item.key] = w.line
			if !w.fits(item, items.Node()) {
				return false
			}
		}
		return true
	case value.Kind == unstable.Integer:
		return kind == reflect.Pointer || kind == reflect.Float64
	default:
		return value.Kind == unstable.String && kind == reflect.String ||
			value.Kind == unstable.Float && kind == reflect.Float64 ||
			value.Kind == unstable.Bool && kind == reflect.Bool
	}
}

func isTable(t reflect.Type) bool {
	return t.Kind() == reflect.Map || t.Kind() == reflect.Struct
}

func isBlockList(t reflect.Type) bool { return t.Kind() == reflect.Slice && isTable(t.Elem()) }

func describe(t reflect.Type) string {
	switch {
	case isBlockList(t):
		return "a list of blocks, each under a [[header]]"
	case isTable(t):
		return "a table"
	}
	return map[reflect.Kind]string{
		reflect.String:  "text in quotes",
		reflect.Pointer: "a whole number, without quotes",
		reflect.Float64: "a number, without quotes",
		reflect.Bool:    "true or false, without quotes",
		reflect.Slice:   `a list such as ["a", "b"]`,
	}[t.Kind()]
}

// fields lists the keys of a table, or of each block of a list.
func fields(t reflect.Type) []reflect.StructField {
	if isBlockList(t) {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	return slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return keyOf(f) == "" })
}

func keyOf(f reflect.StructField) string { return f.Tag.Get("toml") }

func member(table reflect.Type, name string) (reflect.Type, bool) {
	if table.Kind() == reflect.Map {
		return table.Elem(), true
	}
	for _, f := range fields(table) {
		if keyOf(f) == name {
			return f.Type, true
		}
	}
	return nil, false
}

func unknownKey(table place, name string) string {
	text := fmt.Sprintf("unknown key %.64q", name)
	if table.key != "" {
		text += " in " + placeInList.ReplaceAllString(table.key, "")
	}
	if _, ok := member(table.typ, name+"_env"); ok {
		return fmt.Sprintf("%s; secrets stay out of this file, so use %q or %q", text, name+"_file", name+"_env")
	}
	return text + suggest(table.typ, name)
}
