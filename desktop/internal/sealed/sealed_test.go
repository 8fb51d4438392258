package sealed

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/evidence"
)

func TestAnyChangeToASealedFileFailsVerification(t *testing.T) {
	log := replicatest.NewLog(t)
	held := replicatest.Replica(t, log)
	signer, key, err := held.Vault().Signer(log.Key.Name())
	replicatest.Check(t, err)
	var written bytes.Buffer
	replicatest.Check(t, Write(&written, signer, Statement{By: "A", Key: key, FirmKey: log.Key}, Contents{
		Papers: []byte("{}"), Pack: func(w io.Writer) error { return held.WritePack(t.Context(), w) }}))
	whole, path := written.Bytes(), filepath.Join(t.TempDir(), "sealed.zip")
	replicatest.Check(t, os.WriteFile(path, whole, 0o600))
	file, err := Open(path, key)
	replicatest.Check(t, err)
	defer file.Close()
	_, err = file.Pack.Verify(t.Context(), file.FirmKey, evidence.Options{}, nil)
	if err != nil || !Is(path) || string(file.Papers) != "{}" {
		t.Fatalf("the unchanged file gives %q, %v", file.Papers, err)
	}

	fails := func(content []byte, key evidence.Key) bool {
		_, err := verify(bytes.NewReader(content), int64(len(content)), key)
		_, failed := errors.AsType[*evidence.Failure](err)
		return failed
	}
	for i := range whole {
		changed := slices.Clone(whole)
		changed[i] ^= 1
		if !fails(changed, key) || !fails(whole[:i+1], key) && i+1 < len(whole) {
			t.Errorf("changing byte %d, or cutting after it, was not caught", i)
		}
	}
	if !fails(append(slices.Clone(whole), '\n'), key) || !fails(append([]byte{0}, whole...), key) || !fails(whole, log.Key) {
		t.Error("an added byte, or another key, was not caught")
	}
}
