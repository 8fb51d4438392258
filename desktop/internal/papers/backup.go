package papers

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/vault"
)

// MaxBackup is the greatest size of a backup's content, in bytes.
const MaxBackup = 256 << 20

const (
	backupFormat = "counterfoil-papers/2"
	// The first format had no stamps.
	firstBackupFormat = "counterfoil-papers/1"
)

// A backup is plain JSON inside age, so that it can be read without this program.
type backup struct {
	Format string     `json:"format"`
	Firm   uuid.UUID  `json:"firm,omitzero"`
	Papers []backedUp `json:"papers"`
}

type backedUp struct {
	Kind  kind           `json:"kind"`
	Paper jsontext.Value `json:"paper"`
	Stamp jsontext.Value `json:"stamp,omitzero"`
}

// Backup writes all the papers to w, encrypted with age under the passphrase.
func (p *Papers) Backup(w io.Writer, passphrase string) error {
	if err := vault.CheckPassphrase(passphrase); err != nil {
		return err
	}
	all, err := p.items()
	if err != nil {
		return err
	}
	text, err := formatBackup(p.Firm, all)
	if err != nil {
		return err
	}
	sealed, err := pack.Encrypt(w, passphrase, nil)
	if err != nil {
		return err
	}
	if _, err := sealed.Write(text); err != nil {
		return err
	}
	return sealed.Close()
}

func formatBackup(firm uuid.UUID, all []Item) ([]byte, error) {
	b := backup{Format: backupFormat, Firm: firm}
	for _, item := range all {
		stored := backedUp{Kind: item.row.kind, Paper: item.row.text}
		if len(item.row.stamp) > 0 {
			stored.Stamp = item.row.stamp
		}
		b.Papers = append(b.Papers, stored)
	}
	// A version is named by the hash of its bytes, so none of them may change.
	text, err := json.Marshal(b, jsontext.PreserveRawStrings(true))
	if len(text) > MaxBackup {
		return nil, fmt.Errorf("the working papers are over a backup's limit of %d MiB", MaxBackup>>20)
	}
	return text, err
}

// firmOf returns the tenant that a backup names, if it names one.
func firmOf(text []byte) uuid.UUID {
	var b struct {
		Firm uuid.UUID `json:"firm"`
	}
	_ = json.Unmarshal(text, &b) // parseBackup says what is wrong with it.
	return b.Firm
}

var errNotABackup = errors.New("that file is not a backup of working papers that this Counterfoil can read")

// parseBackup checks each paper as it comes, so that a long list of nothing costs nothing.
func parseBackup(text []byte) (all []Item, err error) {
	var b struct {
		Format string         `json:"format"`
		Papers jsontext.Value `json:"papers"`
	}
	if json.Unmarshal(text, &b) != nil || b.Format != backupFormat && b.Format != firstBackupFormat {
		return nil, errNotABackup
	}
	papers := jsontext.NewDecoder(bytes.NewBuffer(b.Papers))
	if open, err := papers.ReadToken(); err != nil || open.Kind() != '[' {
		return nil, errNotABackup
	}
	for papers.PeekKind() != ']' {
		var stored backedUp
		if json.UnmarshalDecode(papers, &stored) != nil {
			return nil, errNotABackup
		}
		if decoders[stored.Kind] == nil {
			return nil, fmt.Errorf("the backup holds a %.40q, which needs a newer Counterfoil", stored.Kind)
		}
		item, err := row{kind: stored.Kind, text: stored.Paper, stamp: stored.Stamp}.decode()
		if err == nil {
			err = cmp.Or(item.paper.check(), checkLine("the author", item.Author))
		}
		if err != nil {
			return nil, fmt.Errorf("paper %d of the backup: %w", len(all)+1, err)
		}
		all = append(all, item)
	}
	return all, nil
}

func decrypt(r io.Reader, passphrase string) ([]byte, error) {
	identities, err := pack.Identities(passphrase)
	if err != nil {
		return nil, errors.New("a backup needs its passphrase")
	}
	plain, err := age.Decrypt(r, identities...)
	if _, wrong := errors.AsType[*age.NoIdentityMatchError](err); wrong {
		return nil, errors.New("that is not the passphrase of this backup")
	} else if err != nil {
		return nil, fmt.Errorf("that file is not a backup of working papers, or its start is damaged (%.100q)", err.Error())
	}
	text, err := io.ReadAll(io.LimitReader(plain, MaxBackup+1))
	if err != nil {
		return nil, fmt.Errorf("the backup is damaged or cut short: %w", err)
	} else if len(text) > MaxBackup {
		return nil, fmt.Errorf("that file is over a backup's limit of %d MiB", MaxBackup>>20)
	}
	return text, nil
}
