package harness

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
)

// Sync fetches the entries that follow a verified state, and gives the verifier's verdict on them.
func (c *Client) Sync(from evidence.State) (evidence.Result, error) {
	c.server.t.Helper()
	reply := c.Get(fmt.Sprintf("/api/sync/entries?from=%d", from.Tree.Size)).Want(http.StatusOK)
	return Verify(from, reply.Header, bytes.NewReader(reply.Content), c.server.Store.Now())
}

// Verify gives the verdict on a stream, and on the checkpoint in the header of its reply.
func Verify(from evidence.State, header http.Header, stream io.Reader, now time.Time) (evidence.Result, error) {
	note, err1 := base64.StdEncoding.DecodeString(header.Get(api.HeaderCheckpoint))
	checkpoint, err2 := evidence.ParseCheckpoint(note)
	if err := errors.Join(err1, err2); err != nil {
		return evidence.Result{}, err
	}
	verifier, err := evidence.NewVerifier(from, checkpoint, evidence.Options{Now: now})
	if err == nil {
		err = verifier.Feed(evidence.ReadStream(stream), nil)
	}
	if err != nil {
		return evidence.Result{}, err
	}
	return verifier.Finish()
}

// Verified syncs the whole log, and stops the test unless it verifies under the firm's key.
func (c *Client) Verified() evidence.Result {
	c.server.t.Helper()
	result, err := c.Sync(evidence.Trust(c.Account.Firm.Key))
	check(c.server.t, err)
	return result
}

// Export downloads a pack, and opens it without verifying it.
func (c *Client) Export() *pack.Pack {
	t := c.server.t
	t.Helper()
	path := filepath.Join(t.TempDir(), "pack.zip")
	check(t, os.WriteFile(path, c.Post("/api/audit/export", nil).Want(http.StatusOK).Content, 0o600))
	opened, err := pack.Open(path, pack.Unlock{})
	check(t, err)
	t.Cleanup(func() { check(t, opened.Close()) })
	return opened
}

// AwaitSigned waits until the server has signed the firm's whole log of its own accord.
func (f *Firm) AwaitSigned() {
	t, size := f.server.t, int64(len(f.Log()))
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
		signed, err := f.server.Store.Keys.LastSigned(f.ID)
		check(t, err)
		if signed.Tree.Size >= size {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("%d entries of %d were signed", signed.Tree.Size, size)
		}
	}
}
