package jetstream

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// folder is a data folder that this process has to itself. The kernel drops
// the lock when the process dies, so none is ever stale.
type folder struct{ lock *os.File }

func lockFolder(path string) (*folder, error) {
	var lock *os.File
	err := os.MkdirAll(path, 0o700)
	if err == nil {
		lock, err = os.OpenFile(filepath.Join(path, "lock"), os.O_RDWR|os.O_CREATE, 0o600)
	}
	if err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		return nil, fmt.Errorf("cannot write to the data folder %s (%w): give this user access, or set data_dir to another folder", path, err)
	}
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		_ = lock.Close()
		if errors.Is(err, syscall.EWOULDBLOCK) {
			return nil, fmt.Errorf("the data folder %s is in use by another immucast: stop that one, or set data_dir to another folder", path)
		}
		return nil, fmt.Errorf("cannot lock the data folder %s: %w", path, err)
	}
	return &folder{lock}, nil
}

func (f *folder) unlock() { _ = f.lock.Close() }

func (f *folder) disk() (free, total int64, err error) {
	var stat syscall.Statfs_t
	err = syscall.Fstatfs(int(f.lock.Fd()), &stat)
	block := uint64(stat.Bsize)
	return int64(stat.Bavail * block), int64(stat.Blocks * block), err
}
