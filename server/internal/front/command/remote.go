package command

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"text/tabwriter"
	"unicode"

	"example.com/counterfoil/server/internal/core/loopback"

	"github.com/go-json-experiment/json"
	"golang.org/x/term"

	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/shared/api"
)

// Secrets are never flags, which any process can read.
const (
	tokenVariable = "COUNTERFOIL_OPERATOR_TOKEN"
	codeVariable  = "COUNTERFOIL_CODE"
)

// remote is the flags of a command that goes through the control plane, as a named operator.
type remote struct {
	ControlURL *url.URL `required:"" placeholder:"URL" help:"The server's --control-listen address. The token is read from COUNTERFOIL_OPERATOR_TOKEN and a code from COUNTERFOIL_CODE, or asked for."`
	ControlCA  string   `name:"control-ca" type:"existingfile" placeholder:"FILE" help:"Its certificate or private certificate authority, in PEM. Then no other is trusted."`
	Output     output   `embed:""`
}

type paging struct {
	Before int64 `placeholder:"SEQ" help:"Begin below this seq."`
	Limit  int   `default:"100" help:"How many to list, up to 1,000."`
}

func (p paging) query() string { return fmt.Sprintf("?before=%d&limit=%d", p.Before, p.Limit) }

func get[T any](ctx context.Context, r remote, path string) ([]T, error) {
	return send[[]T](ctx, r, http.MethodGet, path, nil)
}

// post returns its one reply as a list, which is what [show] takes.
func post[T, In any](ctx context.Context, r remote, path string, in In) ([]T, error) {
	body, err := json.Marshal(in)
	if err != nil {
		return nil, err
	}
	reply, err := send[T](ctx, r, http.MethodPost, path, body)
	return []T{reply}, err
}

func send[T any](ctx context.Context, r remote, method, path string, body []byte) (reply T, err error) {
	request, err := r.request(ctx, method, path, body)
	if err != nil {
		return reply, err
	}
	response, err := r.do(request)
	if err != nil {
		return reply, err
	}
	defer response.Body.Close()
	content := io.LimitReader(response.Body, 32<<20)
	if response.StatusCode == http.StatusOK {
		return reply, json.UnmarshalRead(content, &reply)
	}
	var refused api.ErrorBody
	if json.UnmarshalRead(content, &refused) != nil || refused.Error.Code == "" {
		return reply, fmt.Errorf("%s answered %d: is that the server's --control-listen address?",
			r.ControlURL, response.StatusCode)
	}
	refused.Error.Message = printable(refused.Error.Message)
	return reply, &refused.Error
}

func (r remote) request(ctx context.Context, method, path string, body []byte) (*http.Request, error) {
	if r.ControlURL.Scheme != "https" && !loopback.Is(r.ControlURL.Hostname()) {
		return nil, errors.New("--control-url must begin with https://, unless it is on loopback")
	}
	request, err := http.NewRequestWithContext(ctx, method,
		strings.TrimSuffix(r.ControlURL.String(), "/")+control.Prefix+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	token, err := secret("your operator's token", tokenVariable)
	request.Header.Set("Authorization", "Bearer "+token)
	if err != nil || body == nil {
		return request, err
	}
	code, err := secret("your authenticator's code", codeVariable)
	request.Header.Set(control.HeaderCode, code)
	request.Header.Set("Content-Type", "application/json")
	return request, err
}

func secret(what, variable string) (string, error) {
	if value := os.Getenv(variable); value != "" {
		return strings.TrimSpace(value), nil
	}
	terminal := int(os.Stdin.Fd())
	if !term.IsTerminal(terminal) {
		return "", fmt.Errorf("set %s to %s, or run this at a terminal", variable, what)
	}
	fmt.Fprintf(os.Stderr, "Enter %s: ", what)
	defer fmt.Fprintln(os.Stderr)
	typed, err := term.ReadPassword(terminal)
	return strings.TrimSpace(string(typed)), err
}

type output struct {
	JSON bool `name:"json" help:"Print one JSON object a line."`
}

// show prints items unless getting them failed: as JSON, as a table or, with no headings, a cell to a line.
func show[T any](o output, items []T, err error, headings string, cells func(T) []string) error {
	if err != nil {
		return err
	}
	table, separator := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0), "\n"
	if headings != "" && !o.JSON {
		separator = "\t"
		fmt.Fprintln(table, headings)
	}
	for _, item := range items {
		if o.JSON {
			err = errors.Join(err, json.MarshalWrite(table, item))
			fmt.Fprintln(table)
			continue
		}
		row := cells(item)
		for i := range row {
			row[i] = printable(row[i])
		}
		fmt.Fprintln(table, strings.Join(row, separator))
	}
	return errors.Join(err, table.Flush())
}

// printable keeps text from the database from giving orders to a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, text)
}
