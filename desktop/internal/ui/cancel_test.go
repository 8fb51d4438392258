package ui

import (
	"context"
	"fmt"
	"testing"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

func TestAWriteIsShownThoughItsDialogWasCancelled(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.importARs(writeFile(t, "register.csv", register))
	admin.menu("Risks")
	for says, replyHeard := range map[string]bool{"Do not make it again": true, "may already have made the change": false} {
		title := fmt.Sprint("Example risk ", replyHeard)
		write := review.Act(record.Risks.Action(record.Create), nil, fmt.Appendf(nil, `{"title":%q,"likelihood":2,"impact":2}`, title))
		send, committed := write.Send, make(chan error)
		write.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
			receipt, err := send(ctx, c, by)
			committed <- err
			<-ctx.Done()
			if replyHeard {
				return receipt, err
			}
			return client.Receipt{}, ctx.Err()
		}
		admin.Ask("New risk", 400, widget.Text(title), "Save", func(d *window.Dialog) {
			forms.Submit(admin.session.env(), d, write, func(client.Receipt) {}, d.Fail)
		}).Submit()
		if err := <-committed; err != nil {
			t.Fatal(err)
		}
		admin.press("Cancel")
		admin.sees(says)
		admin.CloseDialogs()
		admin.sees(title)
	}
}
