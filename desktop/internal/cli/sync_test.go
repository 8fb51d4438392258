package cli_test

import (
	"fmt"
	"os"
	"regexp"
	"testing"
	"time"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

const inventedReply = `{"Status":"FSR-API-05-04-00","Data":{"CurrentAppointedRepresentatives":null,"PreviousAppointedRepresentatives":[
{"Name":"Example Mortgages Ltd","FRN":"990101","RecordSubType":"Full","Effective Date":"14/01/2005","Termination Date":"02/09/2008"},
{"Name":"Example Introducers Ltd","FRN":"990102","Record SubType":"Introducer","Effective Date":"01/02/2006","Termination Date":"30/12/2008"}]}}`

func TestAnAuditorReadsAnInventedRegisterAndABreachOffline(t *testing.T) {
	s := newShell(t)
	s.write("reply.json", inventedReply)
	auditorReadsOffline(s, s.path("reply.json"), 2)
}

func TestAnAuditorReadsARealReplyOfTheRegisterAndABreachOffline(t *testing.T) {
	reply, err := os.ReadFile(logtest.Outside(t, "samples/fca-register-ars.json"))
	must(t, err)
	// A firm takes only its own reply, so this one is made over to the test's firm.
	s, principal := newShell(t), regexp.MustCompile(`"Principal FRN":"\d+"`)
	s.write("reply.json", principal.ReplaceAllString(string(reply), `"Principal FRN":"990001"`))
	auditorReadsOffline(s, s.path("reply.json"), 6)
}

func auditorReadsOffline(s shell, reply string, count int) {
	t, f := s.t, newFirm(s.t)
	s.as(f.Admin, 1).run(2, "import ars"+f.account(f.Admin), reply).warns("two codes")
	s.as(f.Admin, 1).with("COUNTERFOIL_CODE="+f.Admin.Code()+",000000").run(2, "--json import ars"+f.account(f.Admin), reply).fails("invalid_credentials")
	s.as(f.Admin, 2).run(0, "import ars"+f.account(f.Admin), reply).says(fmt.Sprintf("Imported %d records, and skipped 0", count))

	officer := f.writer(f.Officer)
	ars, err := officer.List(t.Context(), record.ARs)
	must(t, err)
	patch := breachOf(ars[0].Base().ID, "Fee not disclosed", "material")
	_, err = officer.Write(t.Context(), client.Authority{}, record.Breaches.Action(record.Create), nil, []byte(patch))
	equal(t, "a breach with no step-up", refusal.Of(err).Code, refusal.StepUpRequired)
	_, err = f.writer(f.Admin).Import(t.Context(), client.Authority{}, record.ARs, api.Import{Source: "reply.json"})
	equal(t, "an import with no step-up", refusal.Of(err).Code, refusal.StepUpRequired)
	filed := officer.write(record.Breaches, record.Create, nil, patch)
	officer.write(record.Breaches, record.Update, filed.Record, `{"severity":"minor"}`)

	f.enrol(s, f.Auditor, "review").says("Verified", f.Key.Fingerprint())
	f.server.Stop()

	s.run(2, "sync --replica review --json").fails("offline")
	s.run(0, "verify --replica review").says("Verified")
	listed := objects[record.AR](s.run(0, "list ars --replica review --json"))
	equal(t, "ARs", len(listed), count)
	for _, ar := range listed {
		equal(t, ar.LegalName+" keeps its imported history", ar.Imported && ar.Status == record.Terminated && ar.AppointedOn < "2010", true)
	}
	s.run(0, "list breaches --replica review").says("Fee not disclosed", "Minor")
	id := filed.Record.Base().ID.String()
	s.run(0, "show breach --replica review", id[28:]).says("Material → Minor", "by Example Officer, as Compliance officer, stepped up in entry")
	s.run(0, "show --replica review", fmt.Sprint(filed.Seq)).says("Breach: Reported", "breach.create")
	imports := objects[api.AuditItem](s.run(0, "list audit --replica review --json --action ar.import --actor", "Example Admin"))
	equal(t, "entries that say they were imported", len(imports), count)
	s.run(0, "status --replica review").says("Example Principal Ltd", "1  Breaches unresolved")
}

func TestARewriteIsRefusedWithoutTheKeysAndExposedWithThem(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	admin := f.writer(f.Admin)
	filed := admin.write(record.Breaches, record.Create, nil, breachOf(admin.addAR("Example Mortgages Ltd").Base().ID, "Fee not disclosed", "material"))
	f.enrol(s, f.Auditor, "review")

	f.Rewrite(filed.Seq, "Fee not disclosed", "Fee hardly hidden", false)
	s.run(1, "sync --replica review --json").fails("log_integrity")
	s.run(0, "verify --replica review")

	f.Rewrite(filed.Seq, "Fee hardly hidden", "Fee fully disclosed", true)
	s.run(1, "sync --replica review --json").warns("diverged-ours.checkpoint").fails("diverged")
	s.run(0, "list breaches --replica review").says("Fee not disclosed").warns("Diverged")
	s.run(1, "verify --replica review --json").fails("diverged")
	if s.read("review/diverged-ours.checkpoint") == s.read("review/diverged-theirs.checkpoint") {
		t.Error("the two checkpoints are the same")
	}

	f.enrol(s, f.Auditor, "fresh")
	s.run(1, "verify --replica fresh --checkpoint review/diverged-ours.checkpoint --json").fails("forked")
	s.run(1, "compare review fresh").says("Fee not disclosed → Fee fully disclosed")
	equal(t, "where they part", *s.run(1, "compare review fresh --json").fails("forked").Seq, filed.Seq)
}

func TestAWithheldBodyIsNamedAndTheReplicaKeepsWhatItHad(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	admin := f.writer(f.Admin)
	ar := admin.addAR("Example Mortgages Ltd")
	f.enrol(s, f.Auditor, "review")
	filed := admin.write(record.Breaches, record.Create, nil, breachOf(ar.Base().ID, "Fee not disclosed", "material"))
	f.Withhold(filed.Seq)

	s.run(1, "sync --replica review --json").warns(fmt.Sprintf("Entry %d has its body withheld", filed.Seq)).fails("withheld")
	s.run(0, "list ars --replica review").says("Example Mortgages Ltd").warns("Withheld")
	s.run(1, "verify --replica review")
}

func TestAFirstSyncSpendsNoCodeOnAMistake(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	s = s.as(f.Auditor, 1)
	s.write("firm.key", "\ufeff"+f.Key.String()+"\r\n")
	s.write("junk", "not a key")
	first := "sync" + f.account(f.Auditor)

	s.run(2, "sync --replica review").warns("--server, --firm and --email")
	s.run(2, first+"--replica review").warns("no terminal", "--key")
	s.run(2, first+"--replica review --key junk").warns("verifier key")
	s.run(2, first+"--replica review --key firm.key --ca junk").warns("PEM")
	s.run(2, first+"--replica junk/review --key firm.key").warns("junk")
	s.with("COUNTERFOIL_PASSPHRASE=short").run(2, first+"--replica review --key firm.key").warns("at least 8")
	s.with("COUNTERFOIL_PASSPHRASE=").run(2, first+"--replica review --key firm.key").warns("COUNTERFOIL_PASSPHRASE")
	s.lacks("review")

	s.run(0, first+"--replica review --key firm.key")
	s.run(0, first+"--replica review --key firm.key").says("0 are new")
	s.run(2, "sync --replica review --email", f.Admin.Email).warns(f.Auditor.Email)
	s.run(1, "sync --replica review --json --key", newLog(t).Key.String()).fails("wrong-key")
	s.with("COUNTERFOIL_PASSPHRASE=another passphrase").run(2, "sync --replica review --json").fails("passphrase")
}

func TestALaterSyncAsksForSecretsOnlyOnceTheSessionHasEnded(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	f.enrol(s, f.Officer, "firm")
	f.writer(f.Admin).addAR("Example Mortgages Ltd")
	s.run(0, "sync --replica firm")
	s.run(0, "list ars --replica firm").says("Example Mortgages Ltd")

	f.server.Advance(13 * time.Hour)
	s.run(2, "sync --replica firm").warns("has ended", "COUNTERFOIL_PASSWORD")
	s.as(f.Officer, 1).run(0, "sync --replica firm")
	s.run(0, "sync --replica firm --sign-out")
	s.run(2, "sync --replica firm").warns("has ended")
}

func TestADamagedReplicaShowsNothingButKeepsItsPapers(t *testing.T) {
	s, l := newShell(t), newLog(t)
	s.run(0, "open --replica review --trust-pack-key", l.Pack())
	s.run(0, "papers note 0 Seen. --replica review")
	file, err := os.OpenFile(s.path("review/replica.db"), os.O_WRONLY, 0)
	must(t, err)
	_, err = file.Write(make([]byte, 16<<10))
	must(t, err)
	must(t, file.Close())

	for _, command := range []string{"verify", "list ars", "status", "checks", "export pack.zip", "erasures", "sync"} {
		s.run(1, command+" --replica review --json").fails("damaged")
	}
	s.run(0, "papers --replica review").says("Seen.", "Unchecked").warns("damaged")
}
