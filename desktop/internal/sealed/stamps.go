package sealed

import (
	"example.com/counterfoil/shared/evidence"
)

// Stamped checks the seal's timestamps, and returns those that lead to one of the roots.
func (s Statement) Stamped(roots []evidence.TSARoot) (trusted []evidence.Token, err error) {
	trust := evidence.NewTSATrust(roots)
	for _, der := range s.Timestamps {
		token, err := evidence.OpenToken(der, s.SHA256)
		if err != nil {
			return nil, evidence.FalseStampOf("The sealed file", err)
		}
		if trust.Trusts(token) {
			trusted = append(trusted, token)
		}
	}
	return trusted, nil
}
