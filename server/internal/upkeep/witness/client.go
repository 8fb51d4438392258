package witness

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/mod/sumdb/tlog"

	"example.com/counterfoil/shared/evidence"
)

// A Witness is where to ask for a cosignature, and the key that it must be under.
type Witness struct {
	URL *url.URL
	Key evidence.WitnessKey
}

// UnmarshalText reads URL=KEY.
func (w *Witness) UnmarshalText(text []byte) (err error) {
	address, key, _ := strings.Cut(string(text), "=")
	if w.URL, err = url.Parse(address); err != nil || w.URL.Host == "" || w.URL.Scheme != "https" && w.URL.Scheme != "http" {
		return errors.New("a witness is given as URL=KEY, where the URL begins https:// or http://")
	}
	w.Key, err = evidence.ParseWitnessKey(key)
	return err
}

// Check refuses a list that is too long, or that names a witness twice.
func Check(witnesses []Witness) error {
	if len(witnesses) > evidence.MaxWitnesses {
		return fmt.Errorf("there can be at most %d witnesses", evidence.MaxWitnesses)
	}
	for i, w := range witnesses {
		if slices.ContainsFunc(witnesses[:i], func(other Witness) bool { return other.Key == w.Key }) {
			return fmt.Errorf("the witness %s is named twice", w.Key.Name())
		}
	}
	return nil
}

// ErrForked means that a witness has cosigned a log which this one does not extend.
var ErrForked = errors.New("it has cosigned a log that this one does not extend")

var (
	errUnknownKey = errors.New("it does not know this log under its present key: " +
		"give its operator the key that `key show` prints")
	errInternal = errors.New("it answered 500")
)

// A conflict is a witness's reply that the log it last cosigned had another
// size than we told it. Its value is that size.
type conflict int64

func (c conflict) Error() string { return fmt.Sprintf("it last cosigned %d entries", int64(c)) }

// maxReply is far more than a witness's signatures need, and keeps a cosigned checkpoint small enough for a header.
const maxReply = 8 << 10

var client = &http.Client{
	Timeout:       15 * time.Second,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// add asks the witness to move on from old entries to c, and returns c as cosigned.
// shown is the note that it is sent, which may bear more signatures than c's own.
func (w Witness) add(
	ctx context.Context, old int64, proof tlog.TreeProof, c evidence.Checkpoint, shown []byte,
) (none evidence.Checkpoint, err error) {
	body := fmt.Appendf(nil, "old %d\n", old)
	for _, hash := range proof {
		body = fmt.Appendf(body, "%s\n", hash)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.URL.JoinPath("add-checkpoint").String(),
		bytes.NewReader(fmt.Appendf(body, "\n%s", shown)))
	if err != nil {
		return none, err
	}
	response, err := client.Do(request)
	if err != nil {
		return none, err
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(io.LimitReader(response.Body, maxReply))
	if err != nil {
		return none, err
	}
	switch response.StatusCode {
	case http.StatusOK:
		return w.cosigned(c, reply)
	case http.StatusUnprocessableEntity:
		return none, ErrForked
	case http.StatusForbidden, http.StatusNotFound:
		return none, errUnknownKey
	case http.StatusInternalServerError:
		return none, fmt.Errorf("%w, %.100q", errInternal, reply)
	case http.StatusConflict:
		text := strings.TrimSpace(string(reply))
		size, err := strconv.ParseInt(text, 10, 64)
		if err == nil && size >= 0 {
			return none, conflict(size)
		}
		// A conflict that gives no size is over the root, at a size on which both agree.
		if text == "" || old == c.Size {
			return none, ErrForked
		}
	}
	return none, fmt.Errorf("it answered %d, %.100q", response.StatusCode, reply)
}

// cosigned returns c with the one line of the reply that is the witness's true signature.
func (w Witness) cosigned(c evidence.Checkpoint, reply []byte) (evidence.Checkpoint, error) {
	for line := range bytes.Lines(reply) {
		if cosigned, err := evidence.ParseCheckpoint(slices.Concat(c.Note, line)); err == nil {
			if at, err := w.Key.Cosigned(cosigned); err == nil && !at.IsZero() {
				return cosigned, nil
			}
		}
	}
	return evidence.Checkpoint{}, errors.New("its answer is not a cosignature under the key given for it")
}
