package review

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// requestLife is how long after it was sent a request could still reach the log.
const requestLife = time.Hour

// maxSendings bounds how often one sync tries to countersign.
const maxSendings = 3

// confirmed holds the entries of requests that have just been held to the log, by their ids.
type confirmed map[string][]int64

// countersign follows a sync. It signs each saved request that the log now holds, and then sets the
// account's alarm. Its own failure is part of that alarm, and the next sync tries again.
func (r *Review) countersign(ctx context.Context, c *client.Client, known confirmed) {
	var alarm string
	sync := func() error { return r.syncFrom(ctx, c, nil) }
	settle := func(s *signer) error {
		p, err := s.settle(ctx, c, known, sync)
		if err == nil {
			p.Unsigned, err = s.withoutPending(p)
		}
		alarm = s.alarm(p)
		return err
	}
	err := r.withSigner(settle)
	// The server refuses a note that does not follow the key's last, which another process may have just sent.
	for tries := 1; tries < maxSendings && refusal.Of(err).Code == refusal.Invalid; tries++ {
		if err = sync(); err == nil {
			err = r.withSigner(settle)
		}
	}
	if ctx.Err() != nil {
		return
	}
	if err != nil {
		alarm = strings.TrimSpace(fmt.Sprintf("This computer could not countersign, and will try again at the next sync: "+
			"%.300s. %s", strings.TrimSuffix(err.Error(), "."), alarm))
	}
	_ = r.setAlarm(ctx, alarm) // The next sync tries again.
}

func (r *Review) setAlarm(ctx context.Context, alarm string) error {
	if alarm == r.Replica.State().Settings.Account.Alarm {
		return nil
	}
	return r.Replica.Configure(ctx, func(s *replica.Settings) { s.Account.Alarm = alarm })
}

// settle signs what it can, calls sync to see that in the log, and returns the progress that it has saved.
func (s *signer) settle(ctx context.Context, c *client.Client, known confirmed, sync func() error) (progress, error) {
	p, err := s.journal.progress()
	if err != nil {
		return p, err
	}
	moved, err := s.catchUp(&p)
	if err != nil {
		return p, err
	}
	// Against a server that takes no keys, every act is unsigned.
	if len(p.Unsigned) > 0 && !s.takesKeys() {
		p.Unsigned = nil
	}
	found, finished, err := s.match(p, known)
	if err == nil && len(found) > 0 {
		err = s.signAndSee(ctx, c, &p, slices.Concat(slices.Collect(maps.Values(found))...), sync)
		if err == nil {
			finished = slices.AppendSeq(finished, maps.Keys(found))
		}
	}
	if moved || finished != nil {
		err = errors.Join(err, s.journal.advance(p, finished))
	}
	return p, err
}

// match returns the unsigned entries that each saved request asked for, and the requests that need no more.
func (s *signer) match(p progress, known confirmed) (found confirmed, finished []string, err error) {
	requests, err := s.journal.requests()
	if err != nil {
		return nil, nil, err
	}
	_, key, err := s.key()
	if err != nil {
		return nil, nil, err
	}
	found = confirmed{}
	for id, request := range requests {
		seqs, isMade := known[id]
		if !isMade && len(p.Unsigned) > 0 {
			seqs, err = request.find(confirmation{replica: s.replica, user: s.user(), from: request.From}, p.Unsigned)
			if err != nil {
				return nil, nil, err
			}
			isMade = len(seqs) > 0
		}
		// A key signs only what follows its enrolment.
		seqs = slices.DeleteFunc(slices.Clone(seqs), func(seq int64) bool {
			return key == nil || seq < key.Seq || !contains(p.Unsigned, seq)
		})
		if len(seqs) > 0 {
			found[id] = seqs
		} else if isMade || s.replica.Now().Sub(request.SentAt) > requestLife {
			finished = append(finished, id)
		}
	}
	return found, finished, nil
}

// withoutPending returns the unsigned acts that no saved request asked for. Another process may be about to sign the rest.
func (s *signer) withoutPending(p progress) ([]int64, error) {
	if len(p.Unsigned) == 0 {
		return nil, nil
	}
	pending, _, err := s.match(p, nil)
	asked := slices.Sorted(slices.Values(slices.Concat(slices.Collect(maps.Values(pending))...)))
	return slices.DeleteFunc(p.Unsigned, func(seq int64) bool { return contains(asked, seq) }), err
}

func (s *signer) signAndSee(ctx context.Context, c *client.Client, p *progress, seqs []int64, sync func() error) error {
	if err := s.sign(ctx, c, *p, seqs); err != nil {
		return err
	}
	if err := errors.Join(sync(), s.readKeys()); err != nil {
		return err
	}
	if _, err := s.catchUp(p); err != nil {
		return err
	}
	if slices.ContainsFunc(seqs, func(seq int64) bool { return contains(p.Unsigned, seq) }) {
		return errors.New("the server accepted the countersignature, but left it out of the log")
	}
	return nil
}

// alarm words what is in the owner's name that they have not vouched for, or returns "".
func (s *signer) alarm(p progress) string {
	var said []string
	_, own, _ := s.key() // With no key of its own, this computer knows none of them.
	for _, key := range s.keys.Of(s.user()) {
		if isStranger(key, own) && key.Seq >= p.KeysSeenBelow {
			said = append(said, fmt.Sprintf("Entry %s enrols a key in your name that is not this computer's: %s. "+
				"Endorse it if another computer of yours shows that fingerprint, and otherwise revoke it.",
				evidence.Number(key.Seq), key.Key.Fingerprint()))
		}
	}
	if n := len(p.Unsigned); n > 0 {
		said = append(said, fmt.Sprintf("The log has %s in your name that none of your keys signed: %s. If that was "+
			"not you, or not what you asked for, tell the firm's reviewer, and keep this replica.",
			evidence.Count(n, "act", "acts"), entryList(p.Unsigned)))
	}
	return strings.Join(said, " ")
}

// isStranger reports whether a live key of the owner's is one that this computer's key, own, should be asked about.
// A key that came before own is for that earlier computer to have asked about.
func isStranger(key, own *countersign.Enrolment) bool {
	return key.RevokedIn == 0 && (own == nil || key.Seq > own.Seq && key.Root() != own.Root())
}

func entryList(seqs []int64) string {
	const most = 5
	var numbers []string
	for _, seq := range seqs[:min(len(seqs), most)] {
		numbers = append(numbers, "#"+evidence.Number(seq))
	}
	if len(seqs) > most {
		numbers = append(numbers, "and more")
	}
	return strings.Join(numbers, " ")
}
