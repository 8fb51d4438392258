package record

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
)

// The actions of access events that the format does not itself name.
const (
	ActionSignIn         = "auth.sign-in"
	ActionSignInFailed   = "auth.sign-in-failed"
	ActionSignOut        = "auth.sign-out"
	ActionStepUpFailed   = "auth.step-up-failed"
	ActionRefused        = "auth.write-refused"
	ActionEnrolReplica   = "auth.enrol-replica"
	ActionRevokeReplica  = "auth.revoke-replica"
	ActionRevokeSession  = "auth.revoke-session"
	ActionPasswordChange = "auth.change-password"
	ActionResetRequest   = "auth.request-reset"
	ActionPasswordReset  = "auth.reset-password"
	ActionEnrolTOTP      = "auth.enrol-authenticator"
	ActionRecoveryCode   = "auth.use-recovery-code"
	ActionNewRecovery    = "auth.new-recovery-codes"
	ActionHandOverLink   = "auth.hand-over-link"
	ActionRename         = "auth.rename"
	ActionReadmit        = "auth.readmit"
	ActionRead           = "record.read"
	ActionAuditRead      = "audit.read"
	ActionSync           = "audit.sync"
)

// The log's own events that set and lift a legal hold.
const (
	ActionHold     = "log.hold"
	ActionLiftHold = "log.lift-hold"
)

// EventCategory and EventSeverity classify an event, by its action alone.
type (
	EventCategory string
	EventSeverity string
)

// The categories and severities of events.
const (
	Authentication EventCategory = "authentication"
	Authorisation  EventCategory = "authorisation"
	DataChange     EventCategory = "data-change"
	Compliance     EventCategory = "compliance"
	Security       EventCategory = "security"
	Housekeeping   EventCategory = "system"

	Info     EventSeverity = "info"
	Warning  EventSeverity = "warning"
	Critical EventSeverity = "critical"
)

// An EventClass is how the log's readers see an action.
type EventClass struct {
	Label    string
	Category EventCategory
	Severity EventSeverity
}

var eventClasses = map[string]EventClass{
	countersign.ActionEnrol:       {"Personal key enrolled", Security, Warning},
	countersign.ActionEndorse:     {"Personal key endorsed", Security, Warning},
	countersign.ActionRevoke:      {"Personal key revoked", Security, Warning},
	countersign.ActionCountersign: {"Acts countersigned", Authentication, Info},

	ActionSignIn:             {"Signed in", Authentication, Info},
	ActionSignInFailed:       {"Sign-in failed", Authentication, Warning},
	ActionSignOut:            {"Signed out", Authentication, Info},
	evidence.ActionStepUp:    {"Stepped up", Authentication, Info},
	ActionStepUpFailed:       {"Step-up failed", Authentication, Warning},
	ActionRefused:            {"Write refused", Authorisation, Warning},
	ActionEnrolReplica:       {"Replica enrolled", Security, Warning},
	ActionRevokeReplica:      {"Replica revoked", Security, Warning},
	ActionRevokeSession:      {"Session revoked", Security, Warning},
	ActionPasswordChange:     {"Password changed", Security, Warning},
	ActionResetRequest:       {"Password reset requested", Security, Warning},
	ActionPasswordReset:      {"Password reset", Security, Warning},
	ActionEnrolTOTP:          {"Authenticator enrolled", Security, Warning},
	ActionRecoveryCode:       {"Recovery code used", Security, Warning},
	ActionNewRecovery:        {"New recovery codes made", Security, Warning},
	ActionHandOverLink:       {"Reset link given to an admin", Security, Critical},
	ActionRename:             {"User renamed", Security, Warning},
	ActionReadmit:            {"User readmitted after a restore", Security, Critical},
	ActionAddPasskey:         {"Passkey added", Security, Warning},
	ActionRemovePasskey:      {"Passkey removed", Security, Warning},
	ActionLinkIdentity:       {"Single sign-on linked", Security, Warning},
	ActionUnlinkIdentity:     {"Single sign-on unlinked", Security, Warning},
	ActionSetSignInPolicy:    {"Sign-in policy changed", Security, Critical},
	ActionRead:               {"Records read", Security, Info},
	ActionAuditRead:          {"Audit log read", Security, Info},
	ActionSync:               {"Replica synced", Security, Info},
	ActionSuspendService:     {"Service suspended", Authorisation, Critical},
	ActionReinstateService:   {"Service reinstated", Authorisation, Critical},
	ActionTerminateService:   {"Service terminated", Authorisation, Critical},
	ActionSetGates:           {"Capabilities or jurisdictions changed", Authorisation, Warning},
	ActionIssueCredential:    {"API credential issued", Security, Warning},
	ActionRevokeCredential:   {"API credential revoked", Security, Warning},
	evidence.ActionExport:    {"Evidence exported", Security, Warning},
	evidence.ActionHeartbeat: {"Daily heartbeat", Housekeeping, Info},
	evidence.ActionSweep:     {"Deleted after its retention period", Housekeeping, Warning},
	evidence.ActionPrune:     {"Ten-year-old parts pruned", Housekeeping, Warning},
	ActionUpgrade:            {"Rules upgraded to a later edition", Housekeeping, Info},
	ActionHold:               {"Legal hold set", Compliance, Critical},
	ActionLiftHold:           {"Legal hold lifted", Compliance, Critical},
	evidence.ActionRotateKey: {"Signing key changed", Housekeeping, Critical},
	evidence.ActionRevokeKey: {"Signing key revoked", Housekeeping, Critical},
	evidence.ActionTimestamp: {"Timestamped by an authority", Housekeeping, Info},
	evidence.ActionLoss:      {"Loss of evidence admitted", Housekeeping, Critical},
}

// Classify returns the class of an action, even one from a newer program.
func Classify(action string) EventClass {
	if class, ok := eventClasses[action]; ok {
		return class
	}
	a := Named(action)
	if subject, verb, _ := strings.Cut(action, "."); a == nil && Lookup(subject) != nil && intakeDone[verb] != "" {
		return EventClass{Lookup(subject).Label + ": " + intakeDone[verb], DataChange, Info}
	}
	if a == nil {
		return EventClass{Label(strings.ReplaceAll(action, ".", "-")), DataChange, Info}
	}
	class := EventClass{cmp.Or(a.Done, a.Label), DataChange, Info}
	switch {
	case a.Terminal:
		class.Category, class.Severity = Compliance, Critical
	case a.kind == Users:
		class.Category, class.Severity = Authorisation, Warning
	case a.To != "" && !a.Makes:
		class.Category = Compliance
	}
	return class
}

// IsEvent reports whether an action is a known one about access or the log, rather than a record.
func IsEvent(action string) bool {
	_, known := eventClasses[action]
	return known && action != evidence.ActionSweep
}

// EventCategories lists the categories.
var EventCategories = []EventCategory{Authentication, Authorisation, DataChange, Compliance, Security, Housekeeping}

// ActionsOfClass returns the known actions of a category or a severity, or nil if it is neither.
func ActionsOfClass(class string) []string {
	actions := slices.Collect(maps.Keys(eventClasses))
	for _, kind := range Kinds() {
		for i := range kind.Actions {
			actions = append(actions, kind.Actions[i].Name())
			if abridged := kind.Actions[i].abridged; abridged != nil {
				actions = append(actions, abridged.Name())
			}
		}
	}
	slices.Sort(actions)
	actions = slices.DeleteFunc(slices.Compact(actions), func(action string) bool {
		c := Classify(action)
		return string(c.Category) != class && string(c.Severity) != class
	})
	if len(actions) == 0 {
		return nil
	}
	return actions
}
