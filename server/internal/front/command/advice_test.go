package command

import (
	"errors"
	"net"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

func TestALikelyMistakeEndsInItsNextStep(t *testing.T) {
	t.Setenv("COUNTERFOIL_DATABASE_URL", "postgres://127.0.0.1/example")
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address := listener.Addr().String()
	_, taken := new(net.ListenConfig).Listen(t.Context(), "tcp", address)
	if err := listener.Close(); err != nil {
		t.Fatal(err)
	}
	_, stopped := pgconn.Connect(t.Context(), "postgres://example@"+address+"/example")
	_, unreadable := pgconn.Connect(t.Context(), "nonsense")
	_, incomplete := newParser(t.Context()).Parse([]string{"tenant", "create", "example"})
	_, misspelt := newParser(t.Context()).Parse([]string{"sevre"})
	for want, err := range map[string]error{
		"choose another address": taken, "PostgreSQL is running": stopped, "looks like postgres://": unreadable,
		"counterfoil-server tenant create --help": incomplete, "counterfoil-server --help": misspelt,
	} {
		if advice := adviceFor(err); !strings.Contains(advice, want) {
			t.Errorf("the advice for %v is %q, without %q", err, advice, want)
		}
	}
	if advice := adviceFor(errors.New("there is no such firm")); advice != "" {
		t.Errorf("an error of our own gets the advice %q", advice)
	}
}
