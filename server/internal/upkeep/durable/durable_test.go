package durable_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestMain(m *testing.M) { harness.Main(m) }

// A firm's server is stopped, so nothing is shipped unless the test asks.
type firm struct {
	*harness.Firm
	t      *testing.T
	server *harness.Server
}

func newFirm(t *testing.T) firm {
	server := harness.Start(t)
	server.Stop()
	return firm{server.NewFirm("example"), t, server}
}

func (f firm) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f firm) grow() harness.Account { return f.AddUser(record.Officer, uuid.Nil) }

// path is within the firm's folder of the locked store or the erasable one.
func (f firm) path(store, name string) string {
	return filepath.Join(f.server.CopyDir(), store, f.ID.String(), name)
}

func (f firm) files(store, folder string) []string {
	names, err := filepath.Glob(f.path(store, folder+"/*"))
	f.must(err)
	return names
}

func (f firm) holds(store, text string) (found bool) {
	f.must(filepath.WalkDir(f.path(store, ""), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		found = found || bytes.Contains(content, []byte(text))
		return err
	}))
	return found
}

func (f firm) verify() (inventory.Inventory, error) {
	log, err := f.server.Copy.Read(f.t.Context(), f.ID)
	if err != nil {
		return inventory.Inventory{}, err
	}
	return log.Inventory(f.Key, inventory.Options{Now: f.server.Now()})
}

func (f firm) copyIsWhole(size int) {
	f.t.Helper()
	if found, err := f.verify(); err != nil || found.Tree.Size != int64(size) || len(found.Withheld) > 0 {
		f.t.Fatalf("the copy has %d entries of %d, and lacks parts of %v: %v", found.Tree.Size, size, found.Withheld, err)
	}
}

func TestEachShipmentAddsOnlyWhatIsNew(t *testing.T) {
	f := newFirm(t)
	if _, err := f.verify(); !errors.Is(err, durable.ErrEmpty) {
		t.Errorf("before any shipment: %v", err)
	}
	for shipments := 1; shipments <= 3; shipments++ {
		f.grow()
		f.Ship()
		f.Ship()
		f.copyIsWhole(len(f.Log()))
		if n := len(f.files("locked", "entries")); n != shipments {
			t.Errorf("%d shipments made %d objects of entries", shipments, n)
		}
	}
}

func TestAShipmentCutShortLeavesTheLastWholeAndTheNextCatchesUp(t *testing.T) {
	f := newFirm(t)
	f.Ship()
	first := len(f.Log())
	f.grow()
	f.Ship()
	// The checkpoint is written last, so this is what a crash just before it leaves.
	f.must(os.Remove(f.files("locked", "checkpoints")[1]))
	f.copyIsWhole(first)
	f.grow()
	f.Ship()
	f.copyIsWhole(len(f.Log()))
}

func TestNoCheckpointIsWrittenWhileAStoreIsDown(t *testing.T) {
	f := newFirm(t)
	f.Ship()
	f.grow()
	parts := f.path("erasable", "parts")
	f.must(os.Rename(parts, parts+".away"))
	f.must(os.WriteFile(parts, nil, 0o600))
	if err := f.server.Copy.Ship(t.Context(), f.ID); err == nil || len(f.files("locked", "checkpoints")) != 1 {
		t.Errorf("got %v, and the checkpoints %v", err, f.files("locked", "checkpoints"))
	}
	f.must(errors.Join(os.Remove(parts), os.Rename(parts+".away", parts)))
	f.Ship()
	f.copyIsWhole(len(f.Log()))
}

func TestARewrittenLogIsNeverLockedIn(t *testing.T) {
	f := newFirm(t)
	f.Ship()
	shipped := len(f.Log())
	f.grow()
	f.Rewrite(0, "Example Principal", "Another", true)
	if err := f.server.Copy.Ship(t.Context(), f.ID); refusal.Of(err).Code != refusal.LogIntegrity {
		t.Errorf("shipping gave %v", err)
	}
	if n := len(f.files("locked", "entries")); n != 1 {
		t.Errorf("there are %d objects of entries", n)
	}
	f.copyIsWhole(shipped)
}

func TestACopyWithAnObjectMissingDoesNotVerify(t *testing.T) {
	f := newFirm(t)
	for range 3 {
		f.grow()
		f.Ship()
	}
	f.must(os.Remove(f.files("locked", "entries")[1]))
	_, err := f.verify()
	if _, failed := errors.AsType[*evidence.Failure](err); !failed {
		t.Errorf("got %v", err)
	}
}

func TestAPersonsDetailsAreNeverLockedAndGoWhenErased(t *testing.T) {
	server := harness.Start(t)
	f := firm{server.NewFirm("example"), t, server}
	leaver := f.grow()
	f.Ship()
	if f.holds("locked", leaver.Email) || !f.holds("erasable", leaver.Email) {
		t.Fatal("the address is not in the erasable store alone")
	}
	admin := f.Admin.SignIn()
	harness.Change(admin, harness.Fetch[*record.User](admin, leaver.ID), record.OffBoard, `{"reason":"Left."}`)
	harness.Change(admin, harness.Fetch[*record.Profile](admin, leaver.ID), record.Erase, `{}`)
	f.Ship()
	if f.holds("erasable", leaver.Email) || !f.holds("erasable", f.Admin.Email) {
		t.Error("the erasure did not take the leaver's address alone")
	}
	f.copyIsWhole(len(f.Log()))
}
