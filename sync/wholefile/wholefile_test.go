package wholefile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyAFinishedReplacementChangesAFile(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	path := filepath.Join(dir, "file")
	leaves := func(want string, err, wantErr error) {
		t.Helper()
		got, _ := os.ReadFile(path)
		files, _ := os.ReadDir(dir)
		if !errors.Is(err, wantErr) || string(got) != want || len(files) != 1 {
			t.Errorf("got %q among %d files, and the error %v; want %q alone, and %v", got, len(files), err, want, wantErr)
		}
	}
	leaves("first", Write(path, []byte("first"), Create), nil)
	leaves("first", Write(path, []byte("second"), Create), fs.ErrExist)
	leaves("first", Stream(dir, Replace, func(w io.Writer) (string, error) {
		_, _ = io.WriteString(w, "half")
		return "file", io.ErrUnexpectedEOF
	}), io.ErrUnexpectedEOF)
	leaves("last", Write(path, []byte("last"), Replace), nil)
}
