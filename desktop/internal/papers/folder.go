package papers

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/counterfoil/sync/vault"
)

const (
	fileName = "papers.db"
	// lossNote keeps the warning alive once empty papers have taken the place of the lost ones.
	lossNote = "papers-were-lost.txt"
	// notBegun is an empty file that stands in for the papers of a new replica until they have been made.
	notBegun = "papers-not-begun"

	lossWarning = "The working papers' file, " + fileName + ", was missing or empty, so any earlier papers are not " +
		"here. " +
		"Restore a backup, or put the file back from a copy of the replica's folder. To go on without them, delete " +
		lossNote + " from that folder."
)

// Expect comes before a replica is made in dir. If that is cut short before its papers are made too,
// [Reopen] then knows that none were lost.
func Expect(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, notBegun), nil, 0o600)
}

// Reopen is [Open] for a replica that has been used before, and so should have its
// papers. If they are gone it starts new ones, and [Papers.Warnings] says so.
func Reopen(v *vault.Vault) (*Papers, error) {
	if _, err := os.Stat(filepath.Join(v.Dir(), notBegun)); err == nil {
		return Open(v)
	}
	info, err := os.Stat(filepath.Join(v.Dir(), fileName))
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		if err := v.WriteFile(lossNote, []byte(lossWarning+"\n")); err != nil {
			return nil, fmt.Errorf("%s is missing or empty, and cannot be started again: %w", fileName, err)
		}
	}
	return Open(v)
}

// Warnings says why some of the reviewer's papers may not be among these.
func (p *Papers) Warnings() (warnings []string) {
	entries, _ := os.ReadDir(p.dir) // A folder that cannot be listed has failed in louder ways.
	for _, entry := range entries {
		switch name := entry.Name(); {
		case name == lossNote:
			warnings = append(warnings, lossWarning)
		case isCopy(name):
			warnings = append(warnings, fmt.Sprintf(
				"%.100q is beside %s, and may hold papers that it lacks: a cloud drive leaves "+
					"such a copy after a conflict. To join them, back up the papers, rename the copy to %[2]s, and "+
					"restore the backup. "+
					"Keep a replica out of synced folders.", name, fileName))
		}
	}
	return warnings
}

// isCopy knows the names that cloud drives and file managers give: "papers (conflicted
// copy).db", "papers-LAPTOP.db", "papers 2.db", "papers.db.conflict".
func isCopy(name string) bool {
	name = strings.ToLower(name)
	stem, suffix, found := strings.Cut(name, ".db")
	return found && name != fileName && strings.Contains(stem, "papers") && !strings.HasPrefix(stem, "._") &&
		!strings.Contains(suffix, "journal") && !strings.HasSuffix(suffix, ".age")
}

// forgetLoss ends the warning, once a backup has been restored.
func (p *Papers) forgetLoss() error {
	if err := os.Remove(filepath.Join(p.dir, lossNote)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
