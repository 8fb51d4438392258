package command

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func TestEachCommandsHelpEndsWithAnExampleThatParses(t *testing.T) {
	t.Setenv("COUNTERFOIL_DATABASE_URL", "postgres://127.0.0.1/example")
	t.Setenv("COUNTERFOIL_CONTROL_URL", "http://127.0.0.1:8444")
	t.Chdir(t.TempDir())
	for _, name := range []string{"chain.pem", "key.pem"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var visit func(*kong.Node)
	visit = func(node *kong.Node) {
		var help bytes.Buffer
		parser := newParser(t.Context(), kong.Writers(&help, &help), kong.Exit(func(int) {}))
		_, _ = parser.Parse(append(strings.Fields(node.Path()), "--help")) // With no exit, it goes on to miss its arguments.
		_, example, _ := strings.Cut(help.String(), "\nExample:\n  ")
		words := regexp.MustCompile(`'[^']*'|\S+`).FindAllString(example, -1)
		if !strings.HasPrefix(example, node.FullPath()) || strings.Count(example, "\n") != 1 || strings.HasSuffix(example, " \n") {
			t.Errorf("the help of %s ends with %q", node.FullPath(), example)
		} else if _, err := newParser(t.Context()).Parse(words[1:]); err != nil {
			t.Errorf("%s: %v", example, err)
		}
		for _, child := range node.Children {
			visit(child)
		}
	}
	visit(newParser(t.Context()).Model.Node)
}
