package ui

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A frame is what is always in sight: the firm, the date in view, the pages, and how far to trust them.
type frame struct {
	*session
	object                    fyne.CanvasObject
	title, status             *look.Drawing
	trust                     *look.Hotspot
	date, syncing             *look.Button
	sidebar, notices, content *fyne.Container
	// news is a passing message for the status bar.
	news   string
	newsAt time.Time
}

func (s *session) newFrame() *frame {
	f := &frame{session: s, sidebar: look.Column(), notices: look.Column(), content: container.NewStack(look.Empty("Opening the replica…"))}
	f.title = look.NewDrawing(fyne.Size{}, func(p *look.Pen) { p.Write(f.firmTitle(), look.Type{Size: 15, Bold: true}, 6, p.Height/2, p.Width-12) })
	f.status = look.NewDrawing(fyne.NewSize(0, 24), f.drawStatus)
	f.trust = look.NewHotspot("Trust", fyne.NewSize(214, 28), func(p *look.Pen) {
		state := f.trustCell()
		p.Fill(look.ColorOf(state.Tone), 0.15, 0, 0, p.Width, p.Height, 5)
		p.Fill(look.ColorOf(state.Tone), 1, 11, p.Height/2-4, 8, 8, 4)
		p.Write(state.Text, look.Type{Colour: look.ColorOf(state.Tone), Bold: true}, 26, p.Height/2, p.Width-30)
	}, func() { s.visit(evidencePage) })
	f.date = look.IconButton("As of today", theme.HistoryIcon(), s.chooseDate)
	f.syncing = look.IconButton("Sync", theme.ViewRefreshIcon(), func() {
		if s.link.fetching() {
			s.link.stop()
		} else {
			s.sync(true)
		}
	})
	look.Show(f.syncing, s.ws.HasServer())
	tools := container.NewHBox(look.IconButton("Search   Ctrl+K", theme.SearchIcon(), s.search), look.Sized(160, 0, f.date), f.syncing, f.trust)
	top := look.On(look.Chrome, look.Inset(6, 8, container.NewBorder(nil, nil, nil, tools, f.title)))
	left := look.On(look.Chrome, look.Sized(164, 0, container.NewVScroll(look.Inset(0, 6, f.sidebar))))
	middle := look.Inset(6, 8, container.NewBorder(f.notices, nil, nil, nil, f.content))
	f.object = container.NewBorder(top, look.On(look.Chrome, f.status), left, nil, middle)
	return f
}

func (f *frame) firmTitle() string {
	if f.latest == nil || f.latest.Log.Size == 0 {
		return "Counterfoil"
	}
	firm := f.latest.Firm()
	return strings.TrimSuffix(firm.LegalName+" · FRN "+firm.FRN, " · FRN ")
}

func (f *frame) trustCell() view.Cell {
	state := f.ws.Replica.State()
	word, tone := record.Label(state.Status), view.ToneOf(state.Status)
	switch {
	case state.Status != replica.Verified:
		return view.Cell{Text: word, Tone: tone}
	case f.shut != nil:
		return view.Cell{Text: "Locked", Tone: view.Bad}
	case state.Size() == 0:
		word, tone = "Empty", view.Neutral
	case f.checking():
		word, tone = "Checking", view.Neutral
	case len(state.Log.Losses) > 0:
		return view.Cell{Text: "Loss accepted · " + f.linkWord(), Tone: view.Warn}
	}
	return view.Cell{Text: word + " · " + f.linkWord(), Tone: tone}
}

func (f *frame) drawStatus(p *look.Pen) {
	state, news := f.ws.Replica.State(), ""
	text := "Nothing is verified."
	if state.Size() > 0 && state.Status != replica.Damaged {
		verb := either(f.ws.HasServer(), "synced", "opened")
		text = fmt.Sprintf("%s entries verified through %s · key %s · %s %s", evidence.Number(state.Size()), day.Clock(state.Log.Through),
			state.Log.Keys.Current().Fingerprint()[:9], verb, ago(state.SyncedAt))
	}
	if f.link.fetching() {
		news = fmt.Sprintf("Syncing: %s of %s entries", evidence.Number(f.link.done), evidence.Number(f.link.total))
	} else if time.Since(f.newsAt) < 45*time.Second {
		news = f.news
	}
	p.Write(text, look.Type{Colour: look.Dim, Size: 12}, 14, p.Height/2, p.Width*0.5)
	p.Write(news, look.Type{Colour: look.Accent, Size: 12, Bold: true, Align: fyne.TextAlignTrailing}, p.Width*0.52, p.Height/2, p.Width*0.48-14)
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

func (f *frame) update() {
	f.win.SetTitle(strings.TrimPrefix(look.Plain(f.firmTitle())+" · Counterfoil", "Counterfoil · "))
	f.date.Text, f.date.Importance = "As of today", widget.MediumImportance
	if f.asOf != "" {
		f.date.Text, f.date.Importance = "As of "+f.asOf.Long(), widget.HighImportance
	}
	f.syncing.Text = either(f.link.fetching(), "Stop", "Sync")
	for _, part := range []fyne.CanvasObject{f.title, f.status, f.trust, f.date, f.syncing, f.sidebar} {
		part.Refresh()
	}
	look.Fill(f.notices, f.noticeList()...)
}

func (f *frame) noticeList() (notices []fyne.CanvasObject) {
	add := func(tone view.Tone, text, label string, act func()) {
		notices = append(notices, look.Inset(2, 0, look.Notice(tone, text, look.NewButton(label, act))))
	}
	state, details := f.ws.Replica.State(), func() { f.visit(evidencePage) }
	// The evidence page says all of this at length.
	switch warnings := state.Warnings(); {
	case f.page != nil && f.page.name == evidencePage:
	case state.Status == replica.Diverged:
		add(view.Bad, state.Detail+" You are reading your own copy, which is intact.", "Compare", func() { f.visit(comparePage) })
	case state.Status != replica.Verified:
		add(view.ToneOf(state.Status), state.Detail, "Details", details)
	case f.link.trouble() != nil:
		add(view.Warn, "The last sync failed. "+f.explain(f.link.trouble()), "Details", details)
	case len(warnings) > 0:
		add(view.Warn, warnings[len(warnings)-1], "Details", details)
	case len(state.Erasures) > 0:
		add(view.Neutral, "The firm has lawfully erased something that your copy, which is on hold, still has.", "Review", details)
	}
	if incident := state.Settings.Account.Incident; incident != "" {
		add(view.Bad, "The server reports an integrity incident. "+incident, "Details", details)
	}
	if workspace.NeedsSignIn(f.link.err) {
		add(view.Neutral, "Your session has ended, so this copy is not being kept up to date.", "Sign in", func() { f.signIn(nil) })
	}
	if f.asOf != "" {
		add(view.Warn, "You are looking at what the firm had recorded by the end of "+f.asOf.Long()+". Later entries are left out of every screen and export.",
			"Back to today", func() { f.setAsOf("") })
	}
	return notices
}

func (s *session) chooseDate() {
	entry := look.NewEntry(s.asOf.Long(), placeholders[record.Date])
	calendar := widget.NewCalendar(cmp.Or(s.asOf, day.Of(time.Now()).AddMonths(-1)).Start(), func(t time.Time) { entry.SetText(day.New(t.Date()).Long()) })
	body := look.Column(labelled("Show what the firm had recorded by the end of", entry, "Leave it empty for today."), calendar)
	s.ask("As of", 340, body, "Show", func(m *modal) {
		date, err := typedDate(entry.Text)
		if err == nil && date > day.Of(time.Now()) {
			err = errors.New("that date is in the future")
		}
		if err != nil {
			m.fail(err)
			return
		}
		m.close()
		s.setAsOf(date)
	})
}
