package reconcile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/reconcile"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

const reply = `{"Status":"FSR-API-05-04-00","ResultInfo":{"total_count":"6"},"Data":{"CurrentAppointedRepresentatives":[
	{"Name":"Returner Ltd","FRN":"990101","RecordSubType":"Full","Effective Date":"01/02/2023"},
	{"Name":"Retyped Ltd","FRN":"990102","RecordSubType":"Introducer","Effective Date":"02/02/2023"},
	{"Name":"UNNUMBERED LIMITED","FRN":"990103","RecordSubType":"Full","Effective Date":"01/02/2023"},
	{"Name":"Lingering Ltd","FRN":"990104","RecordSubType":"Full","Effective Date":"01/02/2023"},
	{"Name":"Stranger Ltd","FRN":"990105","RecordSubType":"Novel","Effective Date":"01/02/2023"}
],"PreviousAppointedRepresentatives":[
	{"Name":"Returner Ltd","FRN":"990101","RecordSubType":"Full","Effective Date":"01/02/2015","Termination Date":"01/02/2016"}]}}`

// compare saves each page in one folder, and compares that.
func compare(t *testing.T, v *view.View, pages ...string) (reconcile.Result, error) {
	folder := t.TempDir()
	for i, page := range pages {
		replicatest.Check(t, os.WriteFile(filepath.Join(folder, fmt.Sprint(i, ".json")), []byte(page), 0o600))
	}
	saved, err := reconcile.Open([]string{folder}, importer.Options{})
	if err != nil {
		return reconcile.Result{}, err
	}
	return reconcile.Compare(v, saved)
}

func TestAnARIsNotCalledUnregisteredWhileAPageIsMissing(t *testing.T) {
	log := replicatest.NewLog(t)
	replicatest.Put(log, record.Create, &record.AR{Meta: record.Meta{Status: record.Active}, LegalName: "Unlisted Ltd", Type: record.FullAR})
	result, err := compare(t, replicatest.View(t, log, ""), strings.Replace(reply, `"total_count":"6"`, `"total_count":"9"`, 1))
	replicatest.Check(t, err)
	if last := result.Differences[len(result.Differences)-1]; last.Kind != reconcile.NotOnThesePages || !strings.Contains(result.Notes[0], "6 of 9") {
		t.Errorf("got %+v, with the notes %q", last, result.Notes)
	}
}

func TestEachDifferenceIsNamedOnceAndWhatAgreesIsNot(t *testing.T) {
	log := replicatest.NewLog(t)
	put := func(name, frn string, status record.Status, from, to day.Date) {
		replicatest.Put(log, record.Create, &record.AR{Meta: record.Meta{Status: status}, LegalName: name, FRN: frn, Type: record.FullAR, AppointedOn: from, TerminatedOn: to})
	}
	put("Returner Ltd", "990101", record.Terminated, "2015-02-01", "2016-02-01")
	put("Returner Ltd", "990101", record.Suspended, "2023-02-01", "")
	put("Retyped Ltd", "990102", record.Active, "2023-02-01", "")
	put("Unnumbered Ltd", "", record.Active, "2023-02-01", "")
	put("Lingering Ltd", "990104", record.Terminated, "2023-02-01", "2024-05-01")
	put("Unlisted Ltd", "990106", record.Active, "2023-02-01", "")
	put("Pending Ltd", "990107", record.PendingAppointment, "", "")

	result, err := compare(t, replicatest.View(t, log, ""), reply)
	replicatest.Check(t, err)
	var got strings.Builder
	for _, d := range result.Differences {
		fmt.Fprintf(&got, "%s: %s: %s|%s\n", d.Name, d.Finding(), d.Ours, d.Theirs)
	}
	const want = `Unlisted Ltd: Not on the FCA Register: Current AR, from 1 Feb 2023|
Stranger Ltd: Not in our records: |Current, from 1 Feb 2023
Lingering Ltd: Status differs: Terminated|Current
Lingering Ltd: Terminated on differs: 1 May 2024|None
Retyped Ltd: Type differs: AR|IAR
Retyped Ltd: Appointed on differs: 1 Feb 2023|2 Feb 2023
Unnumbered Ltd: FRN differs: None|990103
`
	if got.String() != want || [3]int{result.Ours, result.Theirs, result.Agreed} != [3]int{6, 6, 2} {
		t.Errorf("%s\n%s", result.Summary(), &got)
	}
	if notes := strings.Join(result.Notes, "\n"); !strings.Contains(notes, `"Novel"`) {
		t.Errorf("the notes are %s", notes)
	}
}

func TestAnythingButAReplyIsRefused(t *testing.T) {
	v := replicatest.View(t, replicatest.NewLog(t), "")
	for _, text := range []string{"", "Name,Type\nExample Ltd,AR\n", reply[:200], `{"Data":null}`} {
		if _, err := compare(t, v, text); err == nil {
			t.Errorf("%.40q was compared", text)
		}
	}
}
