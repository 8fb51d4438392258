package objects_test

import (
	"errors"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/minio/minio-go/v7"

	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/core/objects/objectstest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, place string, mode objects.Mode, s3 objects.S3) objects.Store {
	t.Helper()
	store, err := objects.Open(place, mode, s3)
	check(t, err)
	return store
}

func wantContent(t *testing.T, store objects.Store, name, want string) {
	t.Helper()
	if got, err := objects.Read(t.Context(), store, name, 100); err != nil || string(got) != want {
		t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
	}
}

func wantListed(t *testing.T, store objects.Store, after string, want ...string) {
	t.Helper()
	if got, err := store.List(t.Context(), "dir", after); err != nil || !slices.Equal(got, want) {
		t.Errorf("after %q: got %q, %v; want %q", after, got, err, want)
	}
}

func exercise(t *testing.T, locked, erasable objects.Store) {
	ctx := t.Context()
	for _, store := range []objects.Store{locked, erasable} {
		check(t, store.Ready(ctx))
		wantListed(t, store, "")
		for _, name := range []string{"dir/b1", "dir/a1", "other/c"} {
			check(t, store.Put(ctx, name, []byte("first")))
		}
		check(t, store.Put(ctx, "dir/a1", []byte("second")))
		wantListed(t, store, "", "a1", "b1")
		wantListed(t, store, "a1", "b1")
		wantListed(t, store, "b", "b1")
		if _, err := store.Get(ctx, "dir/none"); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("a missing object: got %v", err)
		}
	}
	if locked.Delete(ctx, "dir/a1") == nil {
		t.Error("the locked store allowed a deletion")
	}
	wantContent(t, locked, "dir/a1", "first")
	wantContent(t, erasable, "dir/a1", "second")
	check(t, errors.Join(erasable.Delete(ctx, "dir/a1"), erasable.Delete(ctx, "dir/a1")))
	wantListed(t, erasable, "", "b1")
}

func TestALockedStoreKeepsTheFirstContentAndAnErasableOneTheLast(t *testing.T) {
	t.Run("folder", func(t *testing.T) {
		exercise(t, open(t, t.TempDir(), objects.Locked, objects.S3{}), open(t, t.TempDir(), objects.Erasable, objects.S3{}))
	})
	t.Run("S3", func(t *testing.T) {
		s3 := objectstest.Start(t)
		exercise(t, open(t, "s3://locked/prefix", objects.Locked, s3), open(t, "s3://erasable", objects.Erasable, s3))
	})
}

func TestS3ItselfRefusesToDeleteALockedObjectForTenYears(t *testing.T) {
	ctx, s3 := t.Context(), objectstest.Start(t)
	store := open(t, "s3://locked", objects.Locked, s3)
	check(t, store.Put(ctx, "dir/a", []byte("kept")))
	client, err := s3.Client()
	check(t, err)
	object, err := client.StatObject(ctx, objectstest.Locked, "dir/a", minio.StatObjectOptions{})
	check(t, err)

	mode := object.Metadata.Get("X-Amz-Object-Lock-Mode")
	until, err := time.Parse(time.RFC3339, object.Metadata.Get("X-Amz-Object-Lock-Retain-Until-Date"))
	check(t, err)
	if mode != "COMPLIANCE" || until.Before(time.Now().AddDate(10, 0, -1)) {
		t.Errorf("the lock is %s until %s", mode, until)
	}
	if client.RemoveObject(ctx, objectstest.Locked, "dir/a",
		minio.RemoveObjectOptions{VersionID: object.VersionID, GovernanceBypass: true}) == nil {
		t.Error("the service's root user deleted a locked version")
	}
	// With no version named, S3 agrees, and hides the object behind a marker.
	check(t, client.RemoveObject(ctx, objectstest.Locked, "dir/a", minio.RemoveObjectOptions{}))
	wantListed(t, store, "", "a")
	wantContent(t, store, "dir/a", "kept")
}

func TestABucketOfTheWrongKindIsRefused(t *testing.T) {
	s3 := objectstest.Start(t)
	for want, store := range map[string]objects.Store{
		"does not have Object Lock": open(t, "s3://erasable", objects.Locked, s3),
		"keeps old versions":        open(t, "s3://locked", objects.Erasable, s3),
	} {
		if err := store.Ready(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestIncompleteS3SettingsAreRefused(t *testing.T) {
	t.Setenv(objects.SecretVariable, "")
	for endpoint, want := range map[string]string{
		"": "must be a URL", "http://s3.example.com": "only for loopback", "http://127.0.0.1:1": objects.SecretVariable,
	} {
		_, err := objects.Open("s3://example", objects.Locked, objects.S3{Endpoint: endpoint})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", endpoint, err, want)
		}
	}
}
