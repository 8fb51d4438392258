package cell

import "testing"

func TestTextLosesOnlyTheMarkThatGuardsIt(t *testing.T) {
	for given, want := range map[string]string{
		"'=SUM(A1)": "=SUM(A1)", "'+44 20 7946 0000": "+44 20 7946 0000", "' ＠x": " ＠x", "'020 7946 0000": "020 7946 0000",
		`="007"`: "007", "'t Hooft": "'t Hooft", "'99 Motors": "'99 Motors", "=1+1": "=1+1", "'": "'",
	} {
		if got := Text(given); got != want {
			t.Errorf("Text(%q) = %q, want %q", given, got, want)
		}
	}
}
