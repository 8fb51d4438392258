package mail

import (
	"context"
	"fmt"
	"net/mail"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json"
	gomail "github.com/wneessen/go-mail"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
)

// words holds each letter's subject and opening. Both are formats that take the firm's name.
var words = map[api.Purpose]struct{ subject, opening string }{
	api.Join: {
		"Your invitation from %s",
		"%s has invited you to Counterfoil, where it records its supervision of appointed representatives. " +
			"To set up your account, open this link:",
	},
	api.Promotion: {
		"An invitation to be an admin at %s",
		"%s has invited you to be an admin in Counterfoil. To accept, open this link:",
	},
	write.Reminder: {"Deadlines at %s", "These are overdue at %s, or fall due within a week:"},
	write.BreachAlert: {
		"A significant breach at %s",
		"A significant breach has been recorded at %s. The time to decide on a notice to the FCA is running.",
	},
	write.Proposed: {"A proposal awaits you at %s", "A colleague at %s has proposed an action that takes two people."},
	api.Reset: {
		"Reset your password for %s",
		"A new password was requested for your Counterfoil account at %s. To choose one, open this link:",
	},
	api.Authenticator: {
		"Set up a new authenticator for %s",
		"%s has reset the authenticator on your Counterfoil account. To set up a new one, open this link:",
	},
}

const body = `Hello %s,

%s

%s

The link works once, within 24 hours. Do not pass it on.
If you were not expecting it, leave it unopened and tell the firm.
`

const signingIn = `

When you sign in, give the firm as: %s`

const alert = `Hello %s,

%s

%s
`

const digest = `Hello %s,

%s

- %s

Open Counterfoil to see to them.
`

func (o *Outbox) sendLetter(ctx context.Context, c claim) error {
	message, err := o.compose(c)
	if err != nil {
		return err
	}
	err = o.send(ctx, message)
	if message.IsDelivered() {
		return nil // A relay that then hangs up rudely still has the letter.
	}
	return err
}

func (o *Outbox) compose(c claim) (*gomail.Msg, error) {
	var letter write.Letter
	text, err := o.store.Keys.Unseal(sealContext(c.ID), c.Sealed)
	if err == nil {
		err = json.Unmarshal(text, &letter)
	}
	if err != nil {
		return nil, fmt.Errorf("unseal the letter: %w", err)
	}
	name, firm, says := safeName(letter.Name), safeName(letter.Firm), words[letter.Purpose]
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	message.FromMailAddress(o.from)
	message.ToMailAddress(&mail.Address{Name: name, Address: letter.Email})
	message.Subject(fmt.Sprintf(says.subject, firm))
	message.SetMessageIDWithValue(c.ID.String() + o.from.Address[strings.LastIndex(o.from.Address, "@"):])
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	layout, content := body, letter.Link
	switch {
	case letter.Purpose == write.Reminder:
		for i, line := range letter.Deadlines {
			letter.Deadlines[i] = safeName(line)
		}
		layout, content = digest, strings.Join(letter.Deadlines, "\n- ")
	case letter.Purpose == write.Proposed:
		layout, content = alert, "Open Counterfoil, and approve or decline it under Proposals."
	case letter.Purpose == write.BreachAlert:
		layout, content = alert, "Open Counterfoil to read it."
	case letter.Slug != "":
		content += fmt.Sprintf(signingIn, letter.Slug)
	}
	message.SetBodyString(gomail.TypeTextPlain, fmt.Sprintf(layout, name, fmt.Sprintf(says.opening, firm), content))
	return message, nil
}

// safeName makes a name safe in a mail's header or text: it removes line breaks and marks that reverse
// the direction of text, and keeps it from being read as an encoded word.
func safeName(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	})
	return strings.ReplaceAll(strings.Join(words, " "), "=?", "= ?")
}
