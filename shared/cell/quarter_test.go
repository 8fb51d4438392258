package cell

import "testing"

func TestQuarterIsReadWithOrWithoutItsYear(t *testing.T) {
	for given, wantYear := range map[string]int{
		"3": 0, "3.0": 0, "q3": 0, "Quarter 3": 0, "3rd quarter": 0,
		"2025 Q3": 2025, "2025-Q3": 2025, "2025Q3": 2025, "Q3 2025": 2025, "Q3/25": 2025, "3Q25": 2025,
	} {
		if year, quarter, err := Quarter(given); year != wantYear || quarter != 3 || err != nil {
			t.Errorf("Quarter(%q) = %d, %d, %v", given, year, quarter, err)
		}
	}
}

func TestQuarterRefusesOtherPeriods(t *testing.T) {
	for _, given := range []string{"", "0", "Q5", "Q12", "2025", "2025-03", "2024/25 Q1", "Q1 2024/25", "FY25 Q1", "Q1-Q2"} {
		if year, quarter, err := Quarter(given); err == nil {
			t.Errorf("Quarter(%q) = %d, %d", given, year, quarter)
		}
	}
}
