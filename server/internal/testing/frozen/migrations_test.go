package frozen

import (
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/migrations"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/frozentest"
)

// sums are the hashes of migrations, by names such as postgres/0001_log.sql.
type sums map[string]evidence.Hash

func migrationSums(t *testing.T) sums {
	all := sums{}
	for database, files := range map[string]fs.FS{
		"postgres": migrations.Postgres(), "replica": migrations.Replica(), "papers": migrations.Papers(),
	} {
		names, err := fs.Glob(files, "*")
		check(t, err)
		for _, name := range names {
			text, err := fs.ReadFile(files, name)
			check(t, err)
			// Git may have changed the ends of lines.
			all[path.Join(database, name)] = evidence.Sum([]byte(strings.ReplaceAll(string(text), "\r\n", "\n")))
		}
	}
	return all
}

// rewritten returns the released migrations that are edited or gone, and the new ones that would run before any of them.
func rewritten(released, now sums) (names []string) {
	old := slices.Collect(maps.Keys(released))
	for _, name := range old {
		if now[name] != released[name] {
			names = append(names, name)
		}
	}
	for name := range now {
		follows := func(other string) bool { return path.Dir(other) == path.Dir(name) && other > name }
		if !slices.Contains(old, name) && slices.ContainsFunc(old, follows) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func TestNoReleasedMigrationIsEdited(t *testing.T) {
	frozentest.Each(t, func(t *testing.T, folder frozentest.Folder) {
		var released sums
		folder.Load("migrations.json", &released)
		if names := rewritten(released, migrationSums(t)); names != nil {
			t.Errorf("%v change what was released: put the change in a new file, after the last", names)
		}
	})
}

func TestAnEditedRemovedOrInsertedMigrationIsFound(t *testing.T) {
	one, two := evidence.Sum([]byte("one")), evidence.Sum([]byte("two"))
	released := sums{"a/1": one, "a/3": one, "a/4": one, "b/1": one}
	now := sums{"a/1": two, "a/2": one, "a/4": one, "a/5": one, "b/1": one}
	if got, want := rewritten(released, now), []string{"a/1", "a/2", "a/3"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
