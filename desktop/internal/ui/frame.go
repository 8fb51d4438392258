package ui

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.com/counterfoil/desktop/internal/assurance"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/ui/firm"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/welcome"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A frame is what is always in sight: the firm, the date in view, and how far the replica can be trusted.
type frame struct {
	session          *session
	object           widget.Object
	title, statusBar *widget.Drawing
	badge            *widget.Hotspot
	date, sync       *widget.Button
	notices          *widget.Container
	// news is a passing message for the status bar.
	news   string
	newsAt time.Time
}

const newsLasts = 45 * time.Second

func newFrame(s *session) *frame {
	f := &frame{session: s, notices: widget.Column()}
	f.title = widget.NewDrawing(fyne.Size{}, func(p *widget.Pen) {
		p.Write(cmp.Or(f.firmName(), "Counterfoil"), widget.Font{Size: 15, Bold: true}, 6, p.Height/2, p.Width-12)
	})
	f.statusBar = widget.NewDrawing(fyne.NewSize(0, 24), f.drawStatusBar)
	f.badge = widget.NewHotspot("Trust", 28, f.drawBadge, f.showEvidence)
	f.date = widget.IconButton("As of today", theme.HistoryIcon(), f.chooseDate)
	f.sync = widget.IconButton("Sync", theme.ViewRefreshIcon(), func() {
		if s.syncing.fetching() {
			s.syncing.cancel()
		} else {
			s.syncNow()
		}
	})
	f.sync.Hidden = !s.Connection.HasServer
	top := widget.WithButtons(f.title, widget.IconButton("Search   Ctrl+K", theme.SearchIcon(), s.search),
		widget.Sized(160, 0, f.date), f.sync, widget.Sized(214, 0, f.badge))
	left := widget.Sized(164, 0, container.NewVScroll(widget.Inset(0, 6, s.sidebar.object)))
	f.object = container.NewBorder(widget.On(widget.Chrome, widget.Inset(6, 8, top)),
		widget.On(widget.Chrome, f.statusBar),
		widget.On(widget.Chrome, left), nil, widget.Inset(6, 8, widget.Page(f.notices, s.content)))
	return f
}

func (f *frame) update() {
	s := f.session
	s.Native.SetTitle(strings.TrimPrefix(widget.Plain(f.firmName())+" · Counterfoil", " · "))
	f.date.Highlight(s.asOf != "")
	relabel(f.date, "As of "+cmp.Or(s.asOf.Long(), "today"))
	relabel(f.sync, widget.If(s.syncing.fetching(), "Stop", "Sync"))
	for _, part := range []widget.Object{f.title, f.statusBar, f.badge, s.sidebar.object} {
		part.Refresh()
	}
	widget.Put(f.notices, f.noticeList()...)
}

// relabel spares a button that has not changed from drawing its icon again.
func relabel(button *widget.Button, text string) {
	if button.Text != text {
		button.SetText(text)
	}
}

func (f *frame) showEvidence() { f.session.Visit(screen.EvidencePage) }

func (f *frame) firmName() string {
	v := f.session.Latest
	if v == nil || v.Log.Size == 0 {
		return ""
	}
	name := strings.TrimSuffix(v.Firm().LegalName+" · FRN "+v.Firm().FRN, " · FRN ")
	return name + widget.If(f.session.review.Dir() == welcome.SampleDir(), " · a sample: all is invented", "")
}

func (f *frame) drawBadge(p *widget.Pen) {
	text, tone := f.trust()
	colour := widget.ColorOf(tone)
	p.Fill(colour, 0.15, 0, 0, p.Width, p.Height, 5)
	p.Fill(colour, 1, 11, p.Height/2-4, 8, 8, 4)
	p.Write(text, widget.Font{Colour: colour, Bold: true}, 26, p.Height/2, p.Width-30)
}

// trust sums up the replica's status and its connection.
func (f *frame) trust() (string, view.Tone) {
	s := f.session
	state, connection := s.review.Replica.State(), " · "+s.Connection.String()
	switch {
	case state.Status != replica.Verified:
		return record.Label(state.Status), view.ToneOf(state.Status)
	case s.Unreadable != nil:
		return "Locked", view.Bad
	case state.Size() == 0:
		return "Empty" + connection, view.Neutral
	case s.checking:
		return "Checking" + connection, view.Neutral
	case s.checkErr != nil:
		return "Not checked" + connection, view.Warn
	case len(state.Log.Losses) > 0:
		return "Loss accepted" + connection, view.Warn
	case state.Stamps.False > 0:
		return "False timestamp" + connection, view.Bad
	case len(state.Incidents)+len(state.Log.Revoked) > 0:
		return "Past incident" + connection, view.Warn
	}
	if state.Key.IsIntake() {
		return widget.If(state.Own, "Sealed by you", "Sealed by another"), widget.If(state.Own, view.Good, view.Warn)
	}
	return record.Label(state.Status) + connection, view.ToneOf(state.Status)
}

func (f *frame) drawStatusBar(p *widget.Pen) {
	s := f.session
	text, news := "Nothing is verified.", widget.If(time.Since(f.newsAt) < newsLasts, f.news, "")
	if state := s.review.Replica.State(); state.Size() > 0 && state.Status != replica.Damaged {
		text = fmt.Sprintf("%s entries verified through %s · key %s · %s %s", widget.Number(state.Size()),
			day.Clock(state.Log.Through), state.Log.Keys.Current().Fingerprint()[:9],
			widget.If(s.Connection.HasServer, "synced", "opened"), ago(state.SyncedAt))
	}
	if a := assurance.Of(s.review.Replica.State(), time.Now()); a.Source == assurance.Intake && a.Status == replica.Verified {
		text = a.Verdict() + " · " + widget.Number(a.Entries) + " entries"
	}
	if s.syncing.fetching() {
		news = fmt.Sprintf("Syncing: %s of %s entries", widget.Number(s.syncing.done), widget.Number(s.syncing.total))
	}
	p.Write(text, widget.Font{Colour: widget.Dim, Size: 12}, 14, p.Height/2, p.Width*0.5)
	p.Write(news, widget.Font{Colour: widget.Accent, Size: 12, Bold: true}.Right(), p.Width/2, p.Height/2, p.Width/2-14)
}

func ago(t time.Time) string {
	switch since := time.Since(t); {
	case since < 2*time.Minute:
		return "just now"
	case since < 2*time.Hour:
		return fmt.Sprintf("%d minutes ago", int(since.Minutes()))
	case since < 48*time.Hour:
		return fmt.Sprintf("%d hours ago", int(since.Hours()))
	default:
		return fmt.Sprintf("%d days ago", int(since.Hours()/24))
	}
}

func (f *frame) noticeList() (notices []widget.Object) {
	add := func(tone view.Tone, text, label string, act func()) {
		notices = append(notices, widget.Inset(2, 0, widget.Notice(tone, text, widget.NewButton(label, act))))
	}
	s := f.session
	state := s.review.Replica.State()
	switch warnings := state.Warnings(); {
	case s.current.name == screen.EvidencePage: // It says all of this at length.
	case state.Status == replica.Diverged:
		compare := func() { s.Visit(screen.ComparePage) }
		add(view.Bad, state.Detail+" You are reading your own copy, which is intact.", "Compare", compare)
	case state.Status != replica.Verified:
		add(view.ToneOf(state.Status), state.Detail, "Details", f.showEvidence)
	case s.Connection.Failure() != nil:
		add(view.Warn, "The last sync failed. "+s.Explain(s.Connection.Failure()), "Details", f.showEvidence)
	case len(warnings) > 0:
		add(view.Warn, warnings[len(warnings)-1], "Details", f.showEvidence)
	case len(state.Erasures) > 0:
		const text = "The firm has lawfully erased something that your copy, which is on hold, still has."
		add(view.Neutral, text, "Review", f.showEvidence)
	}
	if incident := state.Settings.Account.Incident; incident != "" {
		add(view.Bad, "The server reports an integrity incident. "+incident, "Details", f.showEvidence)
	}
	if count := state.Settings.Account.Undelivered; count > 0 {
		show := func() { firm.ShowUndelivered(s.env()) }
		add(view.Warn, "Emails that the server has not delivered: "+widget.Number(count)+".", "Show them", show)
	}
	if alarm := state.Settings.Account.Alarm; alarm != "" {
		keys := widget.NewButton("My keys", func() { s.Visit(screen.AccountPage) })
		notices = append(notices, widget.Inset(2, 0, widget.Notice(view.Bad, alarm, keys, widget.NewButton("Dismiss…", f.dismissAlarm))))
	}
	for _, warning := range s.review.Warnings() {
		notices = append(notices, widget.Inset(2, 0, widget.Notice(view.Warn, warning)))
	}
	if s.Connection.SignedOut() {
		signIn := func() { forms.SignIn(s.env(), nil) }
		add(view.Neutral, "Your session has ended, so this copy is not being kept up to date.", "Sign in", signIn)
	}
	if s.asOf != "" {
		add(view.Warn, "You are looking at what the firm had recorded by the end of "+s.asOf.Long()+
			". Later entries are left out of every screen and export.", "Back to today", func() { s.setAsOf("") })
	}
	return notices
}

func (f *frame) dismissAlarm() {
	const effect = "You will not be warned of these again. They stay unsigned, and the reviewer's checks still find them."
	f.session.Confirm("Dismiss the warning", effect, "Dismiss", func(d *window.Dialog) {
		d.Finish(f.session.review.DismissAlarm, f.update)
	})
}

func (f *frame) chooseDate() {
	s := f.session
	entry := widget.NewDateEntry(s.asOf)
	body := widget.Field("Show what the firm had recorded by the end of", entry, "Leave it empty for today.")
	s.Ask("As of", 360, body, "Show", func(d *window.Dialog) {
		switch date, err := widget.ParseDate(entry.Text); {
		case err != nil:
			d.Fail(err)
		case date > day.Of(time.Now()):
			d.Fail(errors.New("that date is in the future"))
		default:
			d.Close()
			s.setAsOf(date)
		}
	})
}
