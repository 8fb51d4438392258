package review

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// A UserKey is one of the keys in the log, with what this replica's owner knows of it and may do to it.
type UserKey struct {
	*countersign.Enrolment
	// Here means that this computer holds it, and Compared that its owner gave a reviewer its fingerprint.
	Here, Compared        bool
	CanEndorse, CanRevoke bool
}

// Status says where the key came from, and how it stands.
func (k UserKey) Status() string {
	said := []string{"Enrolled " + day.Clock(k.At)}
	note := func(applies bool, text string) {
		if applies {
			said = append(said, text)
		}
	}
	note(k.Here, "this computer's")
	note(k.First, "the user's first key")
	note(k.EndorsedBy != nil, "endorsed")
	note(!k.First && k.EndorsedBy == nil, "not endorsed")
	note(k.Compared, "compared with its owner")
	note(k.RevokedIn != 0, "revoked in entry "+evidence.Number(k.RevokedIn))
	return strings.Join(said, ", ")
}

// Keys returns one user's keys, or everyone's for the zero UUID, oldest first.
func (r *Review) Keys(v *view.View, user uuid.UUID) (keys []UserKey, err error) {
	ring, err := v.Keyring()
	if err != nil {
		return nil, err
	}
	given, err := r.Papers.Fingerprints()
	if err != nil {
		return nil, err
	}
	var own *countersign.Enrolment
	if r.HasServer() {
		signer, err := r.ownSigner()
		if err != nil {
			return nil, err
		}
		own = ring.Find(signer.Key)
	}
	actor := v.Actor()
	for _, key := range ring.All {
		if user != uuid.Nil && key.User != user {
			continue
		}
		isLive := key.RevokedIn == 0
		keys = append(keys, UserKey{
			Enrolment: key, Here: key == own,
			Compared:   slices.ContainsFunc(given, func(f papers.Fingerprint) bool { return f.Is(key.Key) }),
			CanEndorse: own != nil && key.User == own.User && isStranger(key, own),
			CanRevoke:  isLive && (key.User == actor.ID || actor.Role == record.Admin),
		})
	}
	return keys, nil
}

func (r *Review) ownSigner() (own countersign.Signer, err error) {
	err = r.withSigner(func(s *signer) error {
		own, _, err = s.key()
		return err
	})
	return own, err
}

// UnmatchedFingerprints returns those that a user gave the reviewer, and that are of none of their keys.
func (r *Review) UnmatchedFingerprints(user uuid.UUID, keys []UserKey) ([]papers.Fingerprint, error) {
	given, err := r.Papers.Fingerprints()
	return slices.DeleteFunc(given, func(f papers.Fingerprint) bool {
		return f.User != user || slices.ContainsFunc(keys, func(key UserKey) bool { return f.Is(key.Key) })
	}), err
}

// NoSuchKey is what to tell a reviewer when [Review.CompareKey] finds no match.
const NoSuchKey = "The log has no key of that user's with that fingerprint. It is recorded, and the checks will report it."

// CompareKey records the fingerprint that a user gave the reviewer, and how.
// It reports whether the log has that key of theirs.
func (r *Review) CompareKey(v *view.View, user uuid.UUID, fingerprint, how string) (matches bool, err error) {
	ring, err := v.Keyring()
	if err != nil {
		return false, err
	}
	if view.One[*record.User](v, user) == nil {
		return false, errors.Join(fmt.Errorf("the log has no user %s", user), v.Err())
	}
	given, err := r.Papers.AddFingerprint(user, fingerprint, how)
	return slices.ContainsFunc(ring.Of(user), func(key *countersign.Enrolment) bool { return given.Is(key.Key) }), err
}

// EndorseKey returns the write by which this computer's key vouches for a later one of its owner's.
func (r *Review) EndorseKey(later countersign.Key) Write {
	return keyWrite(countersign.ActionEndorse, later, func() (countersign.Data, error) {
		own, err := r.ownSigner()
		if err != nil {
			return countersign.Data{}, err
		}
		return own.Endorse(later)
	})
}

// RevokeKey returns the write that ends a key, as when its computer is lost. What it has signed stays signed.
func RevokeKey(key countersign.Key) Write {
	return keyWrite(countersign.ActionRevoke, key, func() (countersign.Data, error) {
		return countersign.Data{Key: key.String()}, nil
	})
}

func keyWrite(action string, key countersign.Key, data func() (countersign.Data, error)) Write {
	event := askedEvent{Action: action, Key: key.String()}
	return accessWrite(event, func(ctx context.Context, c *client.Client, by client.Authority) error {
		request, err := data()
		if err != nil {
			return err
		}
		return c.LogSigning(ctx, by, action, request)
	})
}

// DismissAlarm records that the owner has seen the account's alarm. The acts in it stay unsigned, for the checks to find.
func (r *Review) DismissAlarm(ctx context.Context) error {
	err := r.withSigner(func(s *signer) error {
		p, err := s.journal.progress()
		if err != nil {
			return err
		}
		// An act whose countersignature is still to be sent must not be forgotten.
		pending, _, err := s.match(p, nil)
		if err != nil {
			return err
		}
		p.Unsigned, p.KeysSeenBelow = nil, p.Below
		for _, seqs := range pending {
			p.Unsigned = append(p.Unsigned, seqs...)
		}
		slices.Sort(p.Unsigned)
		return s.journal.advance(p, nil)
	})
	if err != nil {
		return err
	}
	return r.setAlarm(ctx, "")
}
