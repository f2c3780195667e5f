package partition

import (
	"errors"
	"testing"

	"github.com/immucast/immucast/online"
)

func TestEveryDamageToARecordsHeadIsNoticed(t *testing.T) {
	data := appendHead(nil, 42, memo{Live: true, Skip: []pointID{{7, 3}}})
	head, snapshot, err := splitRecord(append(data, "model"...))
	if err != nil || head.Covered != 42 || !head.Live || head.Skip[0] != (pointID{7, 3}) || string(snapshot) != "model" {
		t.Fatalf("got %+v, %q, %v", head, snapshot, err)
	}
	for i := range data {
		_, _, cut := splitRecord(data[:i])
		data[i] ^= 0x80
		_, _, flipped := splitRecord(data)
		data[i] ^= 0x80
		if !errors.Is(cut, online.ErrCorruptSnapshot) || !errors.Is(flipped, online.ErrCorruptSnapshot) {
			t.Errorf("at byte %d: cut gives %v, and flipped %v", i, cut, flipped)
		}
	}
}
