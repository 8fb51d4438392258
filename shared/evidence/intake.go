package evidence

import "github.com/google/uuid"

// intakeVersion is the UUID version of an intake's tenant. The id is in the key's name, so
// whoever pins a key has also settled which sort of log it signs.
const intakeVersion = 8

// NewIntakeTenant returns the id for a log in which a reviewer seals a firm's files.
func NewIntakeTenant() uuid.UUID {
	id := uuid.New()
	id[6] = id[6]&0x0f | intakeVersion<<4
	return id
}

// IsIntake reports whether k signs an intake, rather than a firm's own log.
func (k Key) IsIntake() bool { return k.Tenant().Version() == intakeVersion }

// InIntake reports whether the event is of an intake. The verifier has held its tenant to the key's.
func (e *Event) InIntake() bool { return e.TenantID.Version() == intakeVersion }
