package mail

import (
	"context"
	"errors"
	"log/slog"
	"slices"

	gomail "github.com/wneessen/go-mail"
)

// Alert sends a plain message at once. It does not go through the outbox, since it
// may be about the database that holds that. The recipients do not see one another.
func (r *Relay) Alert(ctx context.Context, to []string, subject, text string) error {
	messages := make([]*gomail.Msg, len(to))
	for i, address := range to {
		message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
		message.FromMailAddress(r.from)
		if message.To(address) != nil {
			return errors.New("one of the alert's recipients is not an email address")
		}
		message.Subject(safeName(subject))
		message.SetGenHeader("Auto-Submitted", "auto-generated")
		message.SetBodyString(gomail.TypeTextPlain, text)
		messages[i] = message
	}
	err := r.send(ctx, messages...)
	for _, message := range messages {
		result := alertFailed
		if message.IsDelivered() {
			result = sent
		}
		result.count()
	}
	// The alert counts as sent if anyone received it. Otherwise one bad
	// address would have it repeated to all the others.
	if err != nil && slices.ContainsFunc(messages, (*gomail.Msg).IsDelivered) {
		slog.Warn("an alert did not reach every recipient", "error", err)
		return nil
	}
	return err
}
