package cli_test

import "testing"

func TestAnImportIsCountersignedAndItsKeyComparedEndorsedAndRevoked(t *testing.T) {
	f, s := newFirm(t), newShell(t)
	for _, laptop := range []string{"desk", "home"} {
		f.enrol(s, f.Admin, laptop)
		s.write(laptop+".csv", "Legal name,Type,Status\nExample "+laptop+" Ltd,AR,pending-appointment\n")
		s.as(f.Admin, 1).run(0, "import ars "+laptop+".csv --replica "+laptop)
	}
	s.run(0, "sync --replica desk").warns("a key in your name that is not this computer's")
	s.run(0, "show ars --replica desk", "Example desk Ltd").says("Signed by " + f.Admin.Name + "'s own key.")
	type key struct {
		Fingerprint string `json:"fingerprint"`
		Here        bool   `json:"here"`
	}
	keys := objects[key](s.run(0, "keys --replica desk --json"))
	equal(t, "which is this computer's", keys[0].Here && !keys[1].Here, true)

	s.run(2, "keys endorse --replica desk", keys[1].Fingerprint[:9]).warns("whole fingerprint")
	s.as(f.Admin, 1).run(0, "keys endorse --replica desk", keys[1].Fingerprint).says("Endorsed")
	s.as(f.Admin, 1).run(0, "keys revoke --replica home", keys[0].Fingerprint[:9]).says("Revoked")
	s.run(0, "verify --replica home").says("countersign 2 acts")
	s.run(0, "export --replica home --out pack.zip")
	s.run(0, "verify pack.zip --key", f.Key.String()).says("countersign 2 acts, and leave 0")

	f.enrol(s, f.Auditor, "review")
	const mistyped = "0000 0000 0000 0000 0000 0000 0000 0000"
	s.run(2, "keys compare --replica review --how Telephone", f.Admin.Name, "3f2a").warns("32 hex digits")
	s.run(1, "keys compare --replica review --how Telephone", f.Admin.Name, mistyped).warns("no key of that user's")
	s.run(0, "checks --check countersignature --replica review").says("dropped or replaced")
	s.run(0, "keys compare --replica review --withdraw", f.Admin.Name, mistyped)
	s.run(0, "keys compare --replica review --how Telephone", f.Admin.Name, keys[0].Fingerprint)
	s.run(0, "keys --replica review").says("compared with its owner", "revoked in entry", "endorsed")
}
