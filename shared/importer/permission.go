package importer

import (
	"regexp"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

var arPermissions = record.ARs.Field("permissions")

// permissionForm is a line of an exported list's cell, whose dates may be left out:
// "Credit broking · granted on 3 Feb 2021 · revoked on 1 May 2024".
var permissionForm = regexp.MustCompile(`(?i)^(.*?)(?:[ ·,]+granted(?: on)? (.+?))?(?:[ ·,]+revoked(?: on)? (.+))?$`)

// setPermissions reads an AR's permissions, once its date of appointment has been read.
func (r *reader) setPermissions(d *draft) {
	ar, ok := d.Record.(*record.AR)
	text := d.text(arPermissions.Name)
	if !ok || cell.Blank(text) || sheet.IsError(text) || cell.Fold(text) == "none" {
		return
	}
	separators := "\n;"
	if !strings.ContainsAny(text, "0123456789") {
		separators += "," // With no dates, a comma can only part two activities.
	}
	undated := false
	for line := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(separators, c) }) {
		line = strings.Join(strings.Fields(line), " ")
		if line == "" {
			continue
		}
		parts := permissionForm.FindStringSubmatch(line)[1:]
		if parts[1] == "" {
			parts[1], undated = string(ar.AppointedOn), true
		}
		for i, value := range arPermissions.Of(ar).AddRow() {
			d.check(arPermissions, r.set(value, parts[i]))
		}
	}
	if undated {
		r.assume("Permissions with no date, taken as granted on the appointment", d.Line, "")
	}
}
