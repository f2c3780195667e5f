package state

import (
	"reflect"
	"testing"
)

type sample struct {
	index   int
	flag    bool
	value   float64
	list    []int16
	comment string
}

func (s *sample) State(c *Codec) {
	c.Bounded(&s.index, 0, 9)
	c.Bools(&s.flag)
	Values(c, &s.value)
	Slice(c, &s.list, 4)
	c.String(&s.comment, 4)
}

const sampleBytes = "\x07\x00\x00\x00\x00\x00\x00\x00" + "\x01" + "\x00\x00\x00\x00\x00\x00\xf0\x3f" +
	"\x02\x00\x00\x00\x00\x00\x00\x00\x01\x00\xff\xff" + "\x02\x00\x00\x00\x00\x00\x00\x00ok"

func TestTheLayoutIsFixed(t *testing.T) {
	want := sample{7, true, 1, []int16{1, -1}, "ok"}
	if got := string(Append(nil, &want)); got != sampleBytes {
		t.Errorf("saved %q", got)
	}
	var got sample
	if err := Restore([]byte(sampleBytes), &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("restored %+v, %v", got, err)
	}
}

func TestBadBytesAreRefused(t *testing.T) {
	bad := []string{sampleBytes + "x", "\x0a" + sampleBytes[1:], sampleBytes[:17] + "\xff\xff\xff\xff" + sampleBytes[21:]}
	for n := range len(sampleBytes) {
		bad = append(bad, sampleBytes[:n])
	}
	for _, data := range bad {
		if Restore([]byte(data), &sample{}) == nil {
			t.Errorf("%q was accepted", data)
		}
	}
}
