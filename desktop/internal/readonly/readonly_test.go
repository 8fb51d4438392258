package readonly

import (
	"database/sql"
	"fmt"
	"io/fs"
	"path/filepath"
	"syscall"
	"testing"

	_ "example.com/counterfoil/sync/vault" // It registers SQLite.
)

func TestAReadOnlyOrFullFolderIsNamedInPlainWords(t *testing.T) {
	db, err := sql.Open("sqlite", "file::memory:?_pragma=query_only(1)")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	_, fromSQLite := db.Exec(`CREATE TABLE papers (id)`)
	denied := func(name string, errno syscall.Errno) error {
		return &fs.PathError{Op: "open", Path: filepath.Join("reviews", name), Err: errno}
	}
	const replica = "the replica's folder is read-only, so nothing can be saved in it"
	for _, c := range []struct {
		err  error
		want string
	}{
		{fromSQLite, replica},
		{fmt.Errorf("a.csv was written, but is not listed: %w", fromSQLite), "a.csv was written, but is not listed: " + replica},
		{fmt.Errorf("wait for another sync: %w", denied("sync.lock", syscall.EACCES)), replica},
		{fmt.Errorf("write a.csv: %w", denied(".counterfoil-12", syscall.EROFS)), "write a.csv: the folder reviews is read-only"},
		{fmt.Errorf("no replica in new: %w", syscall.EACCES), "no replica in new: that place is read-only"},
		{fmt.Errorf("write a.csv: %w", denied(".counterfoil-12", syscall.ENOSPC)), "write a.csv: the disk is full"},
		{fmt.Errorf("no replica in new: %w", syscall.EDQUOT), "no replica in new: the disk is full"},
		// A file that cannot be read is not a read-only folder.
		{denied("pack.zip", syscall.EACCES), ""},
	} {
		if got, advice, ok := Explain(c.err); got != c.want || ok != (c.want != "") || ok != (advice != "") {
			t.Errorf("%v is explained as %q and %q, want %q", c.err, got, advice, c.want)
		}
	}
}
