package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// connect signs in to a server and makes a replica. If it stands in for another,
// it starts from that one's account and takes a copy of its working papers.
func (w *Window) connect(former *workspace.Workspace) {
	var account replica.Account
	if former != nil {
		account = former.Replica.State().Settings.Account
	}
	address, firm, email := look.NewEntry(account.Server.URL, "https://counterfoil.example.com"), look.NewEntry(account.Firm, ""), look.NewEntry(account.Email, "")
	typed, authority := newCredentials(), w.pathField("", aFile)
	body := look.Column(
		labelled("Server", address, ""), sideBySide(labelled("Firm", firm, "Its short name, as in your invitation."), labelled("Email", email, "")), typed.object(),
		labelled("The firm's own certificate authority", authority.Container, "Only if the firm has given you one, as a PEM file."))
	w.ask("Connect to a server", 560, body, "Sign in", func(m *modal) {
		if err := w.need(needed{"the server's address", address}, needed{"the firm's short name", firm}, needed{"your email", email}, needed{"your password", typed.password}); err != nil {
			m.fail(err)
			return
		}
		server := client.Server{URL: address.Text, CA: account.Server.CA}
		slug, who, credentials, caFile := firm.Text, email.Text, typed.take(), authority.path()
		var enrolment *workspace.Enrolment
		m.finish(func(ctx context.Context, _ replica.Progress) (err error) {
			if caFile != "" {
				server.CA, err = readSmall(caFile)
			}
			if err == nil {
				enrolment, err = workspace.Enrol(ctx, server, slug, who, credentials)
			}
			return err
		}, func() { w.pin(enrolment, former) })
	})
}

func (w *Window) pin(enrolment *workspace.Enrolment, former *workspace.Workspace) {
	firm := enrolment.Me.Firm
	trust, place := w.newTrust(firm.Key, "The server"), w.newPlace(firm.Slug)
	w.ask("Trust the key of "+firm.Name, 600, look.Column(trust.object, place.object), "Create the replica", func(m *modal) {
		key, err := trust.key()
		dir, passphrase, placeErr := place.take()
		if err = cmp.Or(err, placeErr); err != nil {
			m.fail(err)
			return
		}
		var ws *workspace.Workspace
		m.finish(func(ctx context.Context, progress replica.Progress) (err error) {
			// If the replica was made, its own window goes on with the sync, and explains any failure.
			if ws, err = enrolment.Start(ctx, dir, passphrase, key, nil, progress); ws != nil {
				return nil
			}
			return err
		}, func() {
			w.enter(ws)
			if former != nil {
				w.background(func(context.Context) error { return former.Papers.CopyTo(ws.Papers) }, func(err error) {
					if err != nil {
						w.tell("Your working papers were not copied", w.explain(err)+" They are still in "+former.Dir()+".")
					}
				})
			}
		})
	})
}

// A trust is the user's decision about which key to verify with.
type trust struct {
	object   fyne.CanvasObject
	claimed  evidence.Key
	compared *look.Check
	given    pathField
}

func (w *Window) newTrust(claimed evidence.Key, claimant string) *trust {
	t := &trust{claimed: claimed, given: w.pathField("", aFile),
		compared: look.NewCheck("The firm has given me this same fingerprint, by another route", false, nil)}
	if claimed.IsZero() {
		t.object = labelled("The firm's key, or a file that holds it", t.given.Container, "")
		return t
	}
	fingerprint := look.Heading(claimed.Fingerprint())
	fingerprint.TextStyle, fingerprint.Alignment = fyne.TextStyle{Monospace: true}, fyne.TextAlignCenter
	t.object = look.Column(
		look.Muted(claimant+" says that its key has this fingerprint. Everything is verified against that key, so compare it with the firm by phone or by letter."),
		look.Inset(2, 4, look.Card(fingerprint)), t.compared,
		labelled("Or give the key that you were sent, or a file that holds it", t.given.Container, ""))
	return t
}

func (t *trust) key() (evidence.Key, error) {
	given := t.given.path()
	switch {
	case given == "" && t.compared.Checked:
		return t.claimed, nil
	case given == "":
		return evidence.Key{}, errors.New("compare the fingerprint and tick the box, or give the key")
	case !exists(given) && strings.Contains(given, "+"): // Every key has one, and few paths do.
		return evidence.FindKey([]byte(given))
	}
	text, err := readSmall(given)
	if err != nil {
		return evidence.Key{}, err
	}
	return evidence.FindKey(text)
}

func readSmall(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > 1<<20) {
		return nil, fmt.Errorf("%s is not a file of at most 1 MB", path)
	}
	return os.ReadFile(path)
}

// A place is where a new replica goes, and what locks it.
type place struct {
	object            fyne.CanvasObject
	folder            pathField
	passphrase, again *look.Entry
}

func (w *Window) newPlace(name string) *place {
	p := &place{folder: w.pathField(unused(home("Counterfoil"), name), aNewName), passphrase: look.NewPassword(), again: look.NewPassword()}
	p.object = look.Column(labelled("Keep the replica in", p.folder.Container, ""),
		sideBySide(labelled("A passphrase to lock it", p.passphrase, fmt.Sprintf("At least %d characters. Nobody can recover it.", vault.MinPassphrase)), labelled("The passphrase again", p.again, "")))
	return p
}

func (p *place) take() (dir, passphrase string, err error) {
	dir, passphrase = p.folder.path(), p.passphrase.Text
	return dir, passphrase, cmp.Or(same(p.passphrase, p.again), workspace.CheckNew(dir, passphrase))
}

// packFields ask for a pack, and what decrypts it.
type packFields struct {
	object         fyne.CanvasObject
	file, identity pathField
	passphrase     *look.Entry
}

func (w *Window) packFields(label string) packFields {
	f := packFields{file: w.pathField("", fileOrFolder), identity: w.pathField("", aFile), passphrase: look.NewPassword()}
	f.object = look.Column(labelled(label, f.file.Container, ""),
		sideBySide(labelled("Its passphrase, if it has one", f.passphrase, ""), labelled("Or your age identity file", f.identity.Container, "")))
	return f
}

// opener reads the fields, and returns what opens the pack off the UI thread.
func (f packFields) opener() func() (*pack.Pack, error) {
	path, typed, unlock := f.file.path(), f.passphrase.Text, pack.Unlock{IdentityFile: f.identity.path()}
	if typed != "" {
		unlock.Passphrase = func() (string, error) { return typed, nil }
	}
	return func() (*pack.Pack, error) { return pack.Open(path, unlock) }
}

func (w *Window) openPack() {
	fields := w.packFields("The pack: a zip file, or its folder")
	w.ask("Open a pack", 600, fields.object, "Next", func(m *modal) {
		open := fields.opener()
		var p *pack.Pack
		m.finish(func(context.Context, replica.Progress) (err error) {
			p, err = open()
			return err
		}, func() { w.pinPack(p, filepath.Base(fields.file.path())) })
	})
}

func (w *Window) pinPack(p *pack.Pack, name string) {
	claimed, _ := p.Key() // A pack need not state its key.
	trust, place := w.newTrust(claimed, "The pack"), w.newPlace(cell.Fold(name[:len(name)-len(filepath.Ext(name))]))
	var accepted []int64
	m := w.ask("Trust the key of "+name, 600, look.Column(trust.object, place.object), "Verify and open", func(m *modal) {
		key, err := trust.key()
		dir, passphrase, placeErr := place.take()
		if err = cmp.Or(err, placeErr); err != nil {
			m.fail(err)
			return
		}
		var ws *workspace.Workspace
		m.run(func(ctx context.Context, progress replica.Progress) (err error) {
			ws, err = workspace.FromPack(ctx, dir, passphrase, p, key, accepted, progress)
			return err
		}, func(err error) {
			if failure, ok := errors.AsType[*evidence.Failure](err); ok && failure.Fault == evidence.LossNotAccepted {
				w.offerLoss(failure.Message, func(loss *modal) {
					accepted = append(accepted, failure.Seq)
					loss.close()
					m.typedKey(fyne.KeyReturn)
				})
			} else if err != nil {
				m.fail(err)
			} else {
				m.dismissed()
				w.enter(ws)
			}
		})
	})
	m.dismissed = func() { _ = p.Close() }
}

func (w *Window) offerLoss(message string, accept func(*modal)) {
	w.ask("The operator has admitted a loss", 520, look.Notice(view.Bad, message+" If you accept it, the loss is shown here and in your report ever after."), "Accept the loss", accept)
}
