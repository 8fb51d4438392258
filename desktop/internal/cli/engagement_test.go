package cli_test

import (
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/record"
)

func TestTwoReviewersTakeAnEngagementFromScopeToSeal(t *testing.T) {
	s, log := newShell(t), replicatest.NewLog(t)
	replicatest.Put(log, record.Create, &record.Breach{Heading: "Example breach", Severity: record.Material})
	var zip strings.Builder
	must(t, replicatest.Replica(t, log).WritePack(t.Context(), &zip))
	s.write("pack.zip", zip.String())
	for _, name := range []string{"a", "b"} {
		s.run(0, "open pack.zip --trust-pack-key -r "+name)
		s.run(0, "papers author -r "+name, "Colleague "+name)
	}
	s.run(0, "papers engagement -r a --from 2001-01-01 --to 2001-12-31")
	s.run(0, "list breaches -r a").says("none").warns("leaves out 1")
	s.run(0, "list ledger -r a").omits("leaves out")
	s.run(0, "list breaches -r a --all-dates").says("Example breach")
	raised := objects[checks.Result](s.run(0, "papers dispose -r a --json"))[0]
	s.run(0, "papers question -r a --check "+raised.Check, "Were breaches reported?")
	s.run(0, "papers request -r a --out requests.csv", "The minutes")
	equal(t, "the request is exported", strings.Contains(s.read("requests.csv"), "The minutes"), true)
	s.run(0, "papers dispose -r a --open --as finding --reason Confirmed").says("In a finding", "Still open: 0")
	s.run(0, "papers conclude -r a 1 no", "One was not.").says("Finding")
	s.run(0, "papers sign-off -r a --all --as preparer")
	s.run(0, "papers backup -r a a.age")

	s.run(0, "papers merge -r b a.age")
	s.run(0, "papers sign-off -r b --all --as reviewer").says("Prepared by Colleague a", "reviewed by Colleague b")
	key := objects[struct {
		Key string `json:"key"`
	}](s.run(0, "papers seal -r b --out sealed.zip --json").warns("left to do"))[0].Key
	s.run(0, "verify sealed.zip --key", key).says("Sealed by Colleague b")
	s.run(1, "verify sealed.zip --key", log.Key.String()).warns("reviewer's key")
	s.write("changed.zip", s.read("sealed.zip")+" ")
	s.run(1, "verify changed.zip --key", key).warns("changed since it was sealed")

	s.run(0, "open sealed.zip -r later --key", key)
	s.run(0, "papers question -r later").says("One was not.", "reviewed by Colleague b")
	s.run(2, "papers note -r later Afterthought").warns("sealed")
	s.run(0, "papers addendum -r later Remedied --reason Retested").says("Addendum 1", "Remedied")
}
