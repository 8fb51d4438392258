package frozen

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/shared/frozentest"
)

// A usage is what the two programs' help promises, by commands such as "counterfoil papers note".
type usage map[string]command

type command struct {
	// Takes are its flags, variables and arguments, apart by spaces. A flag that has a value ends
	// in "=", and an argument is given by its place. Needs are those that cannot be left out.
	Takes string `json:"takes"`
	Needs string `json:"needs,omitzero"`
}

var (
	commandLine  = regexp.MustCompile(`(?m)^  ([a-z][\w-]*(?: [a-z][\w-]*)*)(?: \((\w+)\))?  +[A-Z]`)
	flagLine     = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+=?)`)
	variable     = regexp.MustCompile(`\$COUNTERFOIL_\w+`)
	requiredFlag = regexp.MustCompile(` (--[\w-]+=?)`)
	argument     = regexp.MustCompile(`(\[?)<[\w-]+>`)
)

func readHelp(help string) command {
	var takes, needs []string
	for _, found := range flagLine.FindAllStringSubmatch(help, -1) {
		takes = append(takes, strings.Fields(found[1]+" "+found[2])...)
	}
	synopsis, _, _ := strings.Cut(help, "\n\n")
	for _, found := range requiredFlag.FindAllStringSubmatch(synopsis, -1) {
		needs = append(needs, found[1])
	}
	for i, found := range argument.FindAllStringSubmatch(synopsis, -1) {
		place := fmt.Sprintf("<%d>", i+1)
		takes = append(takes, place)
		if found[1] == "" {
			needs = append(needs, place)
		}
	}
	return command{strings.Join(append(takes, variable.FindAllString(help, -1)...), " "), strings.Join(needs, " ")}
}

// explore adds a command of the named program, and all those below it.
func (u usage) explore(p program, name, words string) {
	title := strings.TrimSpace(name + " " + words)
	if _, seen := u[title]; seen {
		return
	}
	help := p.run(words + " --help")
	u[title] = readHelp(help)
	listed, _, _ := strings.Cut(help, "\nExample:\n  "+name)
	for _, found := range commandLine.FindAllStringSubmatch(listed, -1) {
		u.explore(p, name, found[1])
		if alias := found[2]; alias != "" {
			u.explore(p, name, alias)
		}
	}
}

func usageOf(t *testing.T, commandLine program, server string) usage {
	u := usage{}
	u.explore(commandLine, "counterfoil", "")
	u.explore(newProgram(t, server, ""), "counterfoil-server", "")
	return u
}

func usageNow(t *testing.T) usage { return usageOf(t, thisCommandLine(t, ""), demotest.Build(t)) }

// breaks lists what a script that was written for one usage would miss in a later one.
func breaks(then, now usage) (broken []string) {
	for name, was := range then {
		is, kept := now[name]
		if !kept {
			broken = append(broken, name+" is gone")
			continue
		}
		for word := range strings.FieldsSeq(was.Takes) {
			if !slices.Contains(strings.Fields(is.Takes), word) {
				broken = append(broken, name+" no longer takes "+word)
			}
		}
		for word := range strings.FieldsSeq(is.Needs) {
			if !slices.Contains(strings.Fields(was.Needs), word) {
				broken = append(broken, name+" now needs "+word)
			}
		}
	}
	slices.Sort(broken)
	return broken
}

func TestEachReleasesCommandsAndFlagsAreStillTaken(t *testing.T) {
	t.Parallel()
	now := usageNow(t)
	frozentest.Each(t, func(t *testing.T, folder frozentest.Folder) {
		var then usage
		if isFirst(t) {
			then = usageOf(t, newProgram(t, demotest.Released(t, firstRelease, "counterfoil"), ""),
				demotest.Released(t, firstRelease, "counterfoil-server"))
		} else {
			folder.Load("usage.json", &then)
		}
		if then["counterfoil papers note"].Takes == "" || then["counterfoil-server tenant credential issue"].Needs == "" {
			t.Fatalf("the help was not read: %v", then)
		}
		for _, broken := range breaks(then, now) {
			t.Error(broken)
		}
	})
}

func TestAUsageMayGrowButNotBreak(t *testing.T) {
	const help = "Usage: example open --key=KEY <pack> [<more>] [flags]\n\nFlags:\n" +
		"  -r, --replica=DIR    Where ($COUNTERFOIL_REPLICA).\n      --key=KEY        Whose.\n      --json           How.\n"
	for _, c := range []struct{ from, to, want string }{
		{"      --json", "      --all   All.\n      --json", ""},
		{"open --key=KEY <pack>", "open [<file>]", ""},
		{"--json", "--text", "no longer takes --json"},
		{"--json", "--json=HOW", "no longer takes --json"},
		{"-r, ", "    ", "no longer takes -r"},
		{"_REPLICA", "_DIR", "no longer takes $COUNTERFOIL_REPLICA"},
		{" [<more>]", "", "no longer takes <2>"},
		{"[<more>]", "<more>", "now needs <2>"},
		{"open ", "open --replica=DIR ", "now needs --replica="},
	} {
		broken := breaks(usage{"open": readHelp(help)}, usage{"open": readHelp(strings.Replace(help, c.from, c.to, 1))})
		if got := strings.TrimPrefix(strings.Join(broken, "; "), "open "); got != c.want {
			t.Errorf("changing %q to %q gives %q, want %q", c.from, c.to, got, c.want)
		}
	}
}
