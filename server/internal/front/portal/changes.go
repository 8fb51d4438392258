package portal

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// changes says what each entry altered, a line for each field, by the entry's seq.
func (v *visit) changes(items []api.AuditItem) (map[int64][]string, error) {
	subjects := map[*record.Kind][]uuid.UUID{}
	for _, item := range items {
		if kind := v.kindChangedBy(item); kind != nil {
			subjects[kind] = append(subjects[kind], item.SubjectID)
		}
	}
	lines := map[int64][]string{}
	for kind, ids := range subjects {
		versions, err := v.Versions(v.ctx, v.caller, kind, ids...)
		if err != nil {
			return nil, err
		}
		for _, item := range items {
			var was, is record.Record
			for _, version := range versions {
				if version.SubjectID == item.SubjectID && version.Seq <= item.Seq {
					was, is = is, version.Record
				}
			}
			if was != nil && v.kindChangedBy(item) == kind {
				lines[item.Seq] = v.differences(was, is)
			}
		}
	}
	return lines, nil
}

// kindChangedBy returns the kind of record that an entry alters, or nil if there is none for the caller to read.
func (v *visit) kindChangedBy(item api.AuditItem) *record.Kind {
	if item.Action == record.ActionRename {
		return record.Profiles
	}
	a := record.Named(item.Action)
	if a == nil || a.Makes || item.Body == nil || !a.Kind().Readers.Has(v.caller.Role) {
		return nil
	}
	return a.Kind()
}

func (v *visit) differences(was, is record.Record) (lines []string) {
	for _, after := range record.Values(is) {
		before := after.Of(was)
		private := record.KindOf(is) == record.Profiles && after.Name != "name"
		if private || after.ReadOnly || slices.Contains(shownElsewhere, after.Name) || after.Equal(before) {
			continue
		}
		from, to := excerpt(v.show(before).Text), excerpt(v.show(after).Text)
		switch from {
		case to:
			lines = append(lines, after.Label+" changed")
		case "":
			lines = append(lines, after.Label+": "+to)
		default:
			lines = append(lines, fmt.Sprintf("%s: from %s to %s", after.Label, from, cmp.Or(to, "nothing")))
		}
	}
	return lines
}
