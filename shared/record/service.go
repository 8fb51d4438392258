package record

// The actions by which the server's operator changes a firm's service. Their subject is the log.
const (
	ActionSuspendService   = "service.suspend"
	ActionReinstateService = "service.reinstate"
	ActionTerminateService = "service.terminate"
	ActionSetGates         = "service.set-gates"
	ActionIssueCredential  = "service.issue-credential"
	ActionRevokeCredential = "service.revoke-credential"
)

// APIClient is the role in the log of a program that reads with an API credential. No user has it.
const APIClient Role = "api-client"
