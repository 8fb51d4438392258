package importer

import (
	"bytes"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/memtest"
	"example.com/counterfoil/shared/record"
)

// checkImport holds a file to the promises of a preview: the server would make
// the very records that it shows, and reading the file again shows the same.
func checkImport(t *testing.T, kind *record.Kind, text string) {
	f, err := Open(kind, strings.NewReader(text), Options{})
	again, failed := Open(kind, strings.NewReader(text), Options{})
	if !reflect.DeepEqual(f, again) || (err == nil) != (failed == nil) {
		t.Fatalf("got %+v, %v, and then %+v, %v", f, err, again, failed)
	} else if err != nil {
		return
	}
	p := f.Read(register, now)
	for i, sent := range p.Request("").Records {
		made, err := kind.Action(record.Import).Apply(sent, &record.Change{Now: now})
		if err != nil || !bytes.Equal(Row{Record: made}.JSON(), p.Rows[i].JSON()) {
			t.Fatalf("the preview shows %s, but the server makes %+v, %v", p.Rows[i].JSON(), made, err)
		}
	}
}

func FuzzATableImportsAsItsPreviewShows(f *testing.F) {
	for _, seed := range []string{
		"Name,Type,FRN,Appointed,Permissions,Email\nExample Ltd,AR,990101.0,1/2/2021,Introducing granted 3 Feb 2021; credit broking,n/a",
		"AR,Title,Category,Severity,Customer impact,Became aware\n990101,Late,Conduct,Minor,None,1/4/2025 09:30",
		"AR,Period\nExample Homes,2025 Q1",
		"AR,Type,Occurred,Detail\n990102,Complaint,1/4/2025,\"One\nTwo\"",
		ledgerHeader + "T1,commission,(€12.00),eur,1/4/2025",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, kind := range Kinds() {
			checkImport(t, kind, text)
		}
	})
}

func FuzzARegisterReplyImportsAsItsPreviewShows(f *testing.F) {
	f.Add(reply)
	f.Add("```json\n" + currentARs(`[{"Name":"Example Ltd","Record SubType":"Full"}]`) + "\n```")
	f.Add(strings.Replace(reply, `"Data"`, `"data":1,"DATA":2,"dAta":3,"D ata"`, 1))
	f.Fuzz(func(t *testing.T, text string) { checkImport(t, record.ARs, text) })
}

func TestHostileFilesAreRefusedInBoundedMemory(t *testing.T) {
	forRows := uint64(96 * memtest.MiB)
	if detectsRaces() {
		forRows *= 2 // A growing slice then costs twice as much.
	}
	for cause, text := range map[string]string{
		"levels deep":            strings.Repeat(`{"a":[`, 1<<18),
		"too long for a list":    currentARs("[" + strings.Repeat("{},", maxTokens/2) + "{}]"),
		"more than 250,000 rows": "Name,Type\n" + strings.Repeat("a,b\n", 1<<22),
		"more than 256 columns":  strings.Repeat("a,", 1<<20),
		"larger than 50 MB":      strings.Repeat("a", 3*sheet.MaxBytes),
	} {
		// Reading a file and decoding it make a few copies of as much as is allowed, and the rows take the rest.
		memtest.Under(t, forRows+4*uint64(min(len(text), sheet.MaxBytes)), func() {
			if _, err := Open(record.ARs, strings.NewReader(text), Options{}); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("got %v, want an error with %q", err, cause)
			}
		})
	}
}

func detectsRaces() bool {
	build, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
