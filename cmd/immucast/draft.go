package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// draft is a file that takes its name only once it is whole, so that a command
// that fails leaves the earlier file as it was. A nil draft is no file.
type draft struct {
	*os.File
	// final is empty for a file that is written in place.
	final string
}

func createDraft(path string, mode fs.FileMode) (*draft, error) {
	f, err := os.OpenFile(path+".partial-"+rand.Text()[:8], os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return &draft{f, path}, nil
}

// createOutput starts the file that a flag names, if it names one. A device, a
// pipe or a link such as /dev/stdout cannot be replaced, and is written in place.
func createOutput(flag, path, input string) (out *draft, err error) {
	if path == "" {
		return nil, nil
	}
	target, errTarget := os.Stat(path)
	source, errSource := os.Stat(input)
	if errTarget == nil && errSource == nil && os.SameFile(target, source) && source.Mode().IsRegular() {
		return nil, usageError{fmt.Errorf("%s would overwrite the input file %s", flag, input)}
	}
	switch existing, missing := os.Lstat(path); {
	case missing != nil:
		out, err = createDraft(path, 0o666)
	case existing.Mode().IsRegular():
		out, err = createDraft(path, existing.Mode().Perm())
	default:
		out = &draft{}
		out.File, err = os.Create(path)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return out, nil
}

// keep puts the file on the disk under its name.
func (d *draft) keep() error {
	if d == nil {
		return nil
	}
	if d.final == "" {
		return d.Close()
	}
	if err := errors.Join(d.Sync(), d.Close()); err != nil {
		return err
	}
	return os.Rename(d.Name(), d.final)
}

// discard removes a draft that was not kept.
func (d *draft) discard() {
	if d == nil {
		return
	}
	_ = d.Close()
	if d.final != "" {
		_ = os.Remove(d.Name())
	}
}
