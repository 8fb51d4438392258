package ui

import (
	"context"
	"testing"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

func TestAUserSeesWhoseWordAnActIsAndIsWarnedOfAnyNotTheirs(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	submit := func(write review.Write) {
		admin.Ask("New risk", 400, widget.Text("A risk"), "Save", func(d *window.Dialog) {
			forms.Submit(admin.session.env(), d, write, func(client.Receipt) {}, d.Fail)
		})
		admin.press("Save")
	}
	risk := func(title string) review.Write {
		return review.Act(record.Risks.Action(record.Create), nil, []byte(`{"title":"`+title+`","likelihood":2,"impact":2}`))
	}
	submit(risk("Example risk"))
	admin.stepUp()
	admin.menu("Risks")
	admin.tab("History")
	admin.sees("Signed by " + firm.Admin.Name + "'s own key")
	admin.screenshot("history-signed")

	altered := risk("Another risk")
	altered.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return risk("A harmless risk").Send(ctx, c, by)
	}
	submit(altered)
	admin.sees("The server recorded something else", "refused to sign")
	admin.screenshot("refused-to-sign")
	admin.CloseDialogs()
	admin.press("My keys")
	admin.sees("none of your keys signed", "this computer's", "Revoke the key…")
	admin.screenshot("my-keys")
	admin.press("Dismiss…")
	admin.press("Dismiss")
	admin.seesNo("none of your keys signed")

	admin.menu("Users")
	admin.filter(firm.Officer.Name)
	admin.tab("Keys")
	admin.press("Compare a fingerprint…")
	admin.fill("The fingerprint that they gave", "0123 4567 89ab cdef 0123 4567 89ab cdef", "How you got it", "By telephone")
	admin.screenshot("compare-fingerprint")
	admin.press("Compare and record")
	admin.sees("It does not match")
	admin.CloseDialogs()
	admin.sees("the log has no such key")
	admin.screenshot("user-keys")
	admin.press("Withdraw…")
	admin.press("Withdraw")
	admin.seesNo("the log has no such key")
}
