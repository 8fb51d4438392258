package cli_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/importer/importtest"
	"example.com/counterfoil/shared/record"
)

// books are a file of each kind, in the order of [importer.Kinds].
var books = map[string]string{
	"ars": "Name,FRN,Type,Appointed,Permissions\nExample Mortgages Ltd,990101,AR,4/3/2023," +
		"Advising on mortgages granted 4/3/2023 revoked 1/1/2024; Credit broking\nSample Introducers Ltd,990102,IAR,23/11/2021,\n",
	"breaches":       "FRN,Title,Category,Severity,Impact,Aware\n990101,Late disclosure,disclosure,minor,none,1/6/2024 09:30\n",
	"mi-returns":     "FRN,Period,New business,Status,Correction\n990101,2024 Q2,1000,queried,\n990101,2024 Q2,100,accepted,1\n",
	"conduct-events": "FRN,Type,Date,Detail,Outcome\n990101,complaint,1/7/2024,A fee,upheld\n",
	"reviews":        "FRN,Case,Completed,Outcome,Score\n990101,C-1,1/7/2024,Fail,\n990101,C-2,2/7/2024,,85%\n",
	"annual-reviews": "FRN,Signed off,By whom\n990101,1/3/2024,Example Director\n",
	"actions":        "FRN,Action,Target date,Status,Date completed\n990101,Retrain staff,1/8/2024,Complete,2/8/2024\n",
	"agreements":     "FRN,Date signed,Effective date,Scope\n990101,1/3/2023,4/3/2023,Mortgage advice; credit broking\n",
	"people":         "FRN,Name,Role,Start date,F&P\n990101,Example Director,CF1 Director,4/3/2023,Yes\n",
	"notices":        "FRN,Notification,Date of change,Year end,Submitted\n990101,Change of name,1/7/2024,,2/7/2024\n,REP025,,31/3/2024,3/6/2024\n",
	"approvals":      "FRN,Promotion,Date approved,First used\n990101,Spring leaflet,1/3/2024,4/3/2024\n",
	"ledger": "FRN,Ref,Type,Amount,Currency,Date,Reverses\n990101,t-1,regulated,1250.50,,1/5/2024,\n990101,002,redress,40,,1/5/2024,\n" +
		"990101,r-2,redress,-40,,1/5/2024,002\n990102,t-1,commission,7,,1/5/2023,\n990102,t-1,commission,12.34,EUR,1/5/2024,\n",
}

func (f firm) withBooks(s shell, dir string) {
	f.enrol(s, f.Admin, dir)
	for _, kind := range importer.Kinds() {
		s.write("book.csv", books[kind.Route])
		s.as(f.Admin, 1).run(0, "import "+kind.Route+" book.csv --replica "+dir)
	}
}

// exposure reads the totals of the server's own database view.
func (f firm) exposure() []record.Exposure {
	jar, _ := cookiejar.New(nil)
	browser := &http.Client{Jar: jar}
	body := func(reply *http.Response, err error) []byte {
		must(f.t, err)
		defer reply.Body.Close()
		content, err := io.ReadAll(reply.Body)
		must(f.t, err)
		return content
	}
	signIn, _ := json.Marshal(api.SignIn{Firm: f.Slug, Email: f.Auditor.Email, Password: f.Auditor.Password, Code: f.Auditor.Code()})
	body(browser.Post(f.server.URL+"/api/auth/session", "application/json", strings.NewReader(string(signIn)))) //nolint:bodyclose,noctx // body closes it.
	var page api.Page[record.Exposure]
	must(f.t, json.Unmarshal(body(browser.Get(f.server.URL+"/api/ledger/exposure")), &page)) //nolint:bodyclose,noctx // body closes it.
	return page.Items
}

func TestTheBooksAreReadFromAReplicaAsTheServerHasThem(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	f.withBooks(s, "firm")

	ours, theirs := objects[record.Exposure](s.run(0, "exposure --replica firm --json")), f.exposure()
	if len(ours) != 5 || len(theirs) != 5 || slices.ContainsFunc(ours, func(e record.Exposure) bool { return !slices.Contains(theirs, e) }) {
		t.Errorf("the replica has %v, and the database %v", ours, theirs)
	}

	s.run(2, "rep025 --replica firm").warns("--year-end")
	s.run(0, "rep025 --replica firm --year-end 31/3/2025").says("£1,250.50", "All ARs").warns("not a file to upload", "other currencies")
	s.run(0, "rep025 --replica firm --year-end 31/3/2025 --out rep025.pdf")

	s.write("reply.json", `{"Data":{"CurrentAppointedRepresentatives":[{"Name":"Example Mortgages Ltd","FRN":"990101","RecordSubType":"Full","Effective Date":"04/03/2023"}]}}`)
	s.run(0, "reconcile reply.json --replica firm").says("Not on the FCA Register", "Sample Introducers Ltd").warns("1 the same on both")
	s.run(0, "reconcile reply.json --replica firm --out differences.xlsx")
	s.run(1, "reconcile book.csv --replica firm --json").fails("invalid-file")
}

func TestEveryExportedListImportsIntoAnotherFirmAsTheSameRecords(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	other := firm{f.server.NewFirm("other"), f.server, t}
	f.withBooks(s, "firm")
	other.enrol(s, other.Admin, "other")

	// Ids, and the times of a record's making, are each firm's own.
	contents := func(kind *record.Kind, dir string) (lines []string) {
		for _, members := range objects[map[string]any](s.run(0, "list "+kind.Route+" --json --replica "+dir)) {
			_, members["supersedes"] = members["supersedes"]
			for _, name := range []string{"id", "arId", "createdAt", "updatedAt"} {
				delete(members, name)
			}
			lines = append(lines, fmt.Sprint(members))
		}
		return slices.Sorted(slices.Values(lines))
	}
	for i, kind := range importer.Kinds() {
		file := kind.Route + []string{".xlsx", ".csv"}[i%2]
		s.run(0, "export "+kind.Route+" --replica firm --out "+file)
		s.as(other.Admin, 1).run(0, "import "+kind.Route+" "+file+" --replica other").says("skipped 0")
		equal(t, kind.Route, strings.Join(contents(kind, "other"), "\n"), strings.Join(contents(kind, "firm"), "\n"))
	}
}

func TestEachTemplateImportsAndReplacesNoFile(t *testing.T) {
	s := newShell(t)
	for _, kind := range importer.Kinds() {
		s.write("printed.csv", s.run(0, "template "+kind.Route).stdout)
		s.run(0, "template "+kind.Route+" --out "+kind.Route+".xlsx")
		equal(t, kind.Route, s.run(0, "import "+kind.Route+" "+kind.Route+".xlsx --dry-run --json").stdout, s.run(0, "import "+kind.Route+" printed.csv --dry-run --json").stdout)
	}
	s.run(2, "template ars --out ars.xlsx").warns("already exists")
	s.run(2, "template users").warns("Choose from ars")
}

func TestANewFirmIsFilledFromAnUntidyWorkbookOf5000Rows(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	workbook, _, err := importtest.UntidyARs(5000)
	must(t, err)
	s.write("ars.xlsx", string(workbook))
	f.enrol(s, f.Admin, "firm")
	began := time.Now()
	s.as(f.Admin, 1).run(0, "import ars ars.xlsx --replica firm").says("Imported 5,000 records")
	t.Logf("read, sent, scored, synced and confirmed in %s", time.Since(began).Round(100*time.Millisecond))
	s.as(f.Admin, 1).run(0, "import ars ars.xlsx --replica firm").says("Imported 0 records")
}
