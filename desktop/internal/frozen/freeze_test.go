package frozen

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/server/servertest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/frozentest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// quietDays each add a heartbeat, the lightest of entries. They are enough to fill one segment of the index.
const quietDays = 2048

func TestFreeze(t *testing.T) {
	folder, server := frozentest.New(t), servertest.Start(t)
	server.Advance(time.Date(2010, time.June, 1, 9, 0, 0, 0, time.UTC).Sub(server.Now()))
	f := &firm{Firm: server.NewFirm("example"), t: t, url: server.URL}
	f.signIn()
	ar := f.write(record.ARs, record.Create, nil, `{"legalName":"Example Café Finance Ltd","type":"AR"}`)
	breach := f.write(record.Breaches, record.Create, nil, fmt.Sprintf(
		`{"arId":%q,"title":"Fee not disclosed","category":"disclosure","severity":"material","customerImpact":"none","awareAt":"2010-06-01T08:00:00Z"}`, ar.Base().ID))
	_, err := f.admin.Attach(t.Context(), f.authority(record.Breaches.Action(record.Update), breach), breach, "letter.txt", strings.NewReader(letter))
	check(t, err)
	f.freezeStaff(folder, server.Now)
	leavers := []uuid.UUID{f.AddUser(record.Officer, uuid.Nil).ID, f.AddUser(record.Officer, uuid.Nil).ID}
	for range quietDays {
		server.Advance(24 * time.Hour)
		f.Nightly()
	}
	f.signIn()
	f.write(record.Breaches, record.Update, f.find(record.Breaches, breach.Base().ID), `{"title":"Commission not disclosed"}`)
	f.RotateKey()

	// Of two erasures, the owner agrees to the first and leaves the second waiting.
	w := f.enrol(f.AddUser(record.Auditor, uuid.Nil), folder.Path("replica"), server.Now)
	for i, id := range leavers {
		f.write(record.Users, record.OffBoard, f.find(record.Users, id), `{}`)
		f.write(record.Profiles, record.Erase, f.find(record.Profiles, id), `{}`)
		if check(t, w.Sync(t.Context(), nil)); i == 0 {
			check(t, w.Replica.ApplyErasures(t.Context(), w.Replica.State().Erasures...))
		}
	}
	writePapers(t, w, breach)
	writeEngagement(t, w, f.Admin.ID)

	var backup bytes.Buffer
	check(t, w.Papers.Backup(&backup, passphrase))
	folder.Write("papers.age", backup.Bytes())
	folder.Save("papers.json", readPapers(t, w.Papers))
	folder.Save("documents.json", documents(t, w))
	folder.Save("replica.json", readReplica(t, w))
	check(t, w.Close())
	freezeIntake(t, folder, server.Now())
	folder.Save("usage.json", usageNow(t))
}

// writePapers writes one paper of each sort that release 0.1 had.
func writePapers(t *testing.T, w *review.Review, breach record.Record) {
	v, err := w.View("")
	check(t, err)
	pin, err := papers.PinOf(v, breach)
	check(t, err)
	check(t, w.Papers.SetEngagement(papers.Engagement{
		Title: "Example review", Reference: "EX/1", Reviewer: "Example Auditor", Client: "Example Principal Ltd", Scope: "Breaches,\nand nothing else.",
		From: "2010-06-01", To: "2015-12-31", Thresholds: checks.Thresholds{"backdated-days": 45},
	}))
	for _, mark := range []papers.Mark{{Type: papers.Note, Text: "Asked for the £250 invoice."}, {Type: papers.Tag, Text: "fees"}, {Type: papers.Tick, Text: "Exception"}} {
		mark.Pin = pin
		_, err := w.Papers.AddMark(mark)
		check(t, err)
	}
	_, err = w.Papers.SaveFinding(papers.Finding{
		Title: "A breach was never notified", Detail: "It was material.", Recommendation: "Notify it.", Rating: papers.High, Pins: []papers.Pin{pin},
	})
	check(t, err)
	drawn, err := sample.Draw(v, sample.Plan{Query: view.Query{Kind: record.Breaches.Name, Text: "disclosed"}, Seed: "spring", Size: 1, Strata: "severity"})
	check(t, err)
	_, err = w.Papers.SaveSample("Breaches", drawn)
	check(t, err)

	// The papers keep the file's whole path, so it is in a folder that says nothing of this computer.
	path := os.TempDir() + "/counterfoil-example-letter.txt"
	_, err = w.Papers.WriteFile(path, "An attachment", func(file io.Writer) error {
		_, err := io.WriteString(file, letter)
		return err
	})
	check(t, err)
	check(t, os.Remove(path))
}

// A firm is a tenant of a real server, with its admin signed in.
type firm struct {
	*servertest.Firm
	t     *testing.T
	url   string
	admin *client.Client
}

func (f *firm) signIn() {
	var err error
	f.admin, err = client.New(client.Server{URL: f.url})
	check(f.t, err)
	_, err = f.admin.SignIn(f.t.Context(), api.SignIn{Firm: f.Slug, Email: f.Admin.Email, Password: f.Admin.Password, Code: f.Admin.Code()})
	check(f.t, err)
}

func (f *firm) authority(action *record.Action, base record.Record) client.Authority {
	request := api.StepUp{Password: f.Admin.Password, Code: f.Admin.Code()}
	if action.Terminal {
		request.Action, request.SubjectID = action.Name(), base.Base().ID
	}
	token, err := f.admin.StepUp(f.t.Context(), request)
	check(f.t, err)
	return client.Authority{StepUp: token.Token}
}

func (f *firm) write(kind *record.Kind, verb string, base record.Record, patch string) record.Record {
	f.t.Helper()
	receipt, err := f.admin.Write(f.t.Context(), f.authority(kind.Action(verb), base), kind.Action(verb), base, []byte(patch))
	check(f.t, err)
	return receipt.Record
}

func (f *firm) find(kind *record.Kind, id uuid.UUID) record.Record {
	all, err := f.admin.List(f.t.Context(), kind)
	check(f.t, err)
	return all[slices.IndexFunc(all, func(r record.Record) bool { return r.Base().ID == id })]
}

func typed(a servertest.Account) *review.Credentials {
	return &review.Credentials{Password: a.Password, Code: a.Code()}
}

// enrol makes a user's replica, and syncs it.
func (f *firm) enrol(user servertest.Account, dir string, now func() time.Time) *review.Review {
	enrolment, err := review.Enrol(f.t.Context(), client.Server{URL: f.url}, f.Slug, user.Email, *typed(user))
	check(f.t, err)
	w, err := enrolment.Create(dir, passphrase, f.Key)
	check(f.t, err)
	w.Replica.Now, w.Papers.Now = now, now
	check(f.t, w.Papers.SetAuthor("Example Reviewer"))
	check(f.t, w.Sync(f.t.Context(), nil))
	return w
}
