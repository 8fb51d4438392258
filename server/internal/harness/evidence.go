package harness

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"path/filepath"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
)

// Sync fetches the entries that follow a verified state, and gives the verifier's verdict on them.
func (c *Client) Sync(from evidence.State) (evidence.Result, error) {
	t := c.server.t
	t.Helper()
	reply := c.Get(fmt.Sprintf("/api/sync/entries?from=%d", from.Tree.Size)).Want(http.StatusOK)
	note, err := base64.StdEncoding.DecodeString(reply.Header.Get(api.HeaderCheckpoint))
	check(t, err)
	checkpoint, err := evidence.ParseCheckpoint(note)
	check(t, err)
	verifier, err := evidence.NewVerifier(from, checkpoint, evidence.Options{Now: c.server.Store.Now()})
	if err == nil {
		err = verifier.Feed(evidence.ReadStream(bytes.NewReader(reply.Content)), nil)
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
