package objects

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
)

// Try makes each kind of request that the server will, and leaves nothing behind.
// So it does not write to a locked store, which would keep that for years.
func Try(ctx context.Context, s Store, mode Mode) error {
	name := "doctor-" + rand.Text()
	if err := s.Ready(ctx); err != nil {
		return err
	}
	if _, err := s.List(ctx, name, ""); err != nil {
		return err
	}
	// The server must be able to tell what is missing from what it may not read.
	if _, err := Read(ctx, s, name, 1); !errors.Is(err, fs.ErrNotExist) {
		return cmp.Or(err, errors.New("it answers for an object that does not exist: check --s3-endpoint"))
	}
	if mode == Locked {
		return nil
	}
	if err := s.Put(ctx, name, []byte(name)); err != nil {
		return err
	}
	content, err := Read(ctx, s, name, int64(len(name))+1)
	if err == nil && string(content) != name {
		err = fmt.Errorf("%s came back changed", name)
	}
	return errors.Join(err, s.Delete(ctx, name))
}
