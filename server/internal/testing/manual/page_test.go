package manual

import (
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const root = "../../../.."

// A page is one Markdown file, as far as the tests care.
type page struct {
	name    string // from the root, as in docs/cli.md
	anchors []string
	links   []string
	blocks  []*block
}

// A block is one fenced run of shell commands.
type block struct {
	page    string
	line    int
	heading string // the anchor of the nearest one above it
	text    string
	excused bool // it is marked as not run, with a reason
	done    bool // a reader has run it
}

var (
	headingLine = regexp.MustCompile(`^#+ (.+)`)
	excuseLine  = regexp.MustCompile(`^<!-- not run: \S.* -->$`)
	fenceLine   = regexp.MustCompile("^ *```(\\w*)")
	commandLine = regexp.MustCompile(`^ {4}.*counterfoil[\w-]* [a-z]`)
	codeSpan    = regexp.MustCompile("`[^`]*`")
	linkTarget  = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

// project returns the repository by a path that begins in this module. The cache of go test watches no other.
func project(t *testing.T) fs.FS {
	here, err := os.Getwd()
	check(t, err)
	return os.DirFS(here + "/" + root)
}

func readManual(t *testing.T) map[string]*page {
	t.Helper()
	names, err := fs.Glob(project(t), "docs/*.md")
	check(t, err)
	pages := map[string]*page{}
	for _, name := range append(names, "README.md", "CONTRIBUTING.md") {
		text, err := fs.ReadFile(project(t), name)
		check(t, err)
		pages[name] = parsePage(t, name, string(text))
	}
	return pages
}

func parsePage(t *testing.T, name, text string) *page {
	t.Helper()
	p, lines := &page{name: name}, strings.Split(strings.ReplaceAll(text, "\r", ""), "\n")
	heading := ""
	for n := 0; n < len(lines); n++ {
		if fence := fenceLine.FindStringSubmatch(lines[n]); fence != nil {
			length := slices.IndexFunc(lines[n+1:], fenceLine.MatchString)
			if length < 0 {
				t.Fatalf("%s:%d: this block never ends", name, n+1)
			}
			if slices.Contains([]string{"sh", "bash", "shell"}, fence[1]) {
				p.blocks = append(p.blocks, &block{
					page: name, line: n + 1, heading: heading,
					text: strings.Join(lines[n+1:n+1+length], "\n"), excused: n > 0 && excuseLine.MatchString(lines[n-1]),
				})
			}
			n += length + 1
			continue
		}
		if commandLine.MatchString(lines[n]) {
			t.Errorf("%s:%d: put this command in a ```sh block, so that it is tested", name, n+1)
		}
		if found := headingLine.FindStringSubmatch(lines[n]); found != nil {
			heading = anchorOf(found[1])
			p.anchors = append(p.anchors, heading)
		}
		for _, link := range linkTarget.FindAllStringSubmatch(codeSpan.ReplaceAllString(lines[n], ""), -1) {
			p.links = append(p.links, link[1])
		}
	}
	return p
}

// anchorOf follows GitHub's rule.
func anchorOf(heading string) string {
	return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
