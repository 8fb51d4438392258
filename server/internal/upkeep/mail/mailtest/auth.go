package mailtest

import (
	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

const xoauth2 = "XOAUTH2"

// AuthMechanisms offers CRAM-MD5, which then fails, as on a relay that keeps its passwords hashed.
func (s *session) AuthMechanisms() []string { return []string{"CRAM-MD5", sasl.Plain, xoauth2} }

func (s *session) Auth(mechanism string) (sasl.Server, error) {
	switch mechanism {
	case xoauth2:
		return bearer{s}, nil
	case sasl.Plain:
		return sasl.NewPlainServer(func(_, user, password string) error {
			return s.admit(user == User && password == Password)
		}), nil
	}
	return nil, smtp.ErrAuthFailed
}

func (s *session) admit(known bool) error {
	s.signedIn = known
	if !known {
		return smtp.ErrAuthFailed
	}
	return nil
}

// bearer is the relay's side of XOAUTH2.
type bearer struct{ *session }

func (b bearer) Next(response []byte) (challenge []byte, done bool, err error) {
	return nil, true, b.admit(string(response) == "user="+User+"\x01auth=Bearer "+Token+"\x01\x01")
}
