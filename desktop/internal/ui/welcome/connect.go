package welcome

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sealed"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

// Connect signs in to a server and makes a replica. If that stands in for a former
// one, it starts from that one's account and takes a copy of its working papers.
func (s Screen) Connect(former *review.Review) {
	var account replica.Account
	if former != nil {
		account = former.Replica.State().Settings.Account
	}
	address := widget.NewEntry(account.Server.URL, "https://counterfoil.example.com")
	slug, email := widget.NewEntry(account.Firm, ""), widget.NewEntry(account.Email, "")
	credentials, authority := screen.NewCredentials(), s.PathField(window.File)
	proxyField, proxy := screen.ProxyField(account.Server.Proxy)
	body := widget.Column(widget.Field("Server", address),
		widget.SideBySide(widget.Field("Firm", slug, "Its short name, as in your invitation."),
			widget.Field("Email", email)),
		credentials.Object, widget.Field("The firm's own certificate authority", authority.Object,
			"Only if the firm has given you one, as a PEM file."), proxyField)
	required := []string{"the server's address", "the firm's short name", "your email", "your password"}
	signIn := func(d *window.Dialog, typed review.Credentials) {
		entries := []*widget.Entry{address, slug, email, credentials.Password}
		for i, entry := range widget.If(typed.Browser == nil, entries, entries[:2]) {
			if strings.TrimSpace(entry.Text) == "" {
				s.Focus(entry)
				d.Fail(errors.New("give " + required[i]))
				return
			}
		}
		server := client.Server{URL: address.Text, CA: account.Server.CA, Proxy: proxy.Text}
		firm, user, caFile := slug.Text, email.Text, authority.Path()
		window.Finish(d, func(ctx context.Context) (_ *review.Enrolment, err error) {
			if caFile != "" {
				server.CA, err = readSmallFile(caFile)
			}
			if err != nil {
				return nil, err
			}
			return review.Enrol(ctx, server, firm, user, typed)
		}, func(enrolment *review.Enrolment) { s.trustServer(enrolment, former) })
	}
	credentials.Ask(s.Window, "Connect to a server", 560, body, "Sign in", signIn)
}

func (s Screen) trustServer(enrolment *review.Enrolment, former *review.Review) {
	firm := enrolment.Me.Firm
	form := s.newReplicaForm(firm.Key, "The server", firm.Slug)
	s.Ask("Trust the key of "+firm.Name, 600, form.object, "Create the replica", func(d *window.Dialog) {
		window.Finish(d, form.creator(func(ctx context.Context, r newReplica) (*review.Review, error) {
			ws, err := enrolment.Start(ctx, r.dir, r.passphrase, r.key, nil, d.Progress)
			if ws != nil {
				return ws, nil // Once the replica is open it syncs again, and explains any failure.
			}
			return nil, err
		}), func(ws *review.Review) {
			s.open(ws)
			if former != nil {
				s.copyPapers(former, ws)
			}
		})
	})
}

func (s Screen) copyPapers(from, to *review.Review) {
	s.Background(func(context.Context) error { return from.Papers.CopyTo(to.Papers) }, func(err error) {
		if err != nil {
			s.Tell("Your working papers were not copied", s.Explain(err)+" They are still in "+from.Dir()+".")
		}
	})
}

// OpenPack verifies a pack, and makes a replica of it.
func (s Screen) OpenPack() {
	fields := screen.NewPackFields(s.Window, "The pack: a zip file, or its folder")
	s.Ask("Open a pack", 600, fields.Object, "Next", func(d *window.Dialog) {
		open, path := fields.Opener(), fields.File.Path()
		var claimed evidence.Key
		window.Finish(d, func(ctx context.Context) (p *pack.Pack, err error) {
			if sealed.Is(path) {
				claimed, err = sealed.ClaimedKey(path)
				return nil, err
			}
			p, err = open(ctx)
			if err == nil {
				claimed, _ = p.Key() // A pack need not state its key.
			}
			return p, err
		}, func(p *pack.Pack) {
			if p == nil {
				s.trustSealed(path, claimed)
			} else {
				s.trustPack(p, claimed, filepath.Base(path))
			}
		})
	})
}

func (s Screen) trustPack(p *pack.Pack, claimed evidence.Key, name string) {
	form := s.newReplicaForm(claimed, "The pack", cell.Fold(strings.TrimSuffix(name, filepath.Ext(name))))
	closePack := func() { _ = p.Close() } // It was only read.
	var acceptedLosses []int64
	s.Ask("Trust the key of "+name, 600, form.object, "Verify and open", func(d *window.Dialog) {
		create := form.creator(func(ctx context.Context, r newReplica) (*review.Review, error) {
			return review.FromPack(ctx, r.dir, r.passphrase, p, r.key, acceptedLosses, d.Progress)
		})
		window.Run(d, create, func(ws *review.Review, err error) {
			switch failure, failed := errors.AsType[*evidence.Failure](err); {
			case failed && failure.Fault == evidence.LossNotAccepted:
				screen.OfferLoss(s.Window, failure.Message, func(offer *window.Dialog) {
					acceptedLosses = append(acceptedLosses, failure.Seq)
					offer.Close()
					d.Submit()
				})
			case err != nil:
				d.Fail(err)
			default:
				closePack()
				s.open(ws)
			}
		})
	}).OnDismissed = closePack
}
