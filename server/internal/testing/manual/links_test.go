package manual

import (
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// deadLinks returns those of a page's links into the project that lead to no file, or to no heading.
func deadLinks(p *page, pages map[string]*page) (dead []string) {
	for _, link := range p.links {
		file, anchor, _ := strings.Cut(link, "#")
		target := p
		if strings.Contains(file, "://") {
			continue
		} else if file != "" {
			file = path.Join(path.Dir(p.name), file)
			target = pages[file]
		}
		_, err := os.Stat(path.Join(root, file))
		if err != nil || anchor != "" && (target == nil || !slices.Contains(target.anchors, anchor)) {
			dead = append(dead, link)
		}
	}
	return dead
}

func TestEveryLinkLeadsToAFileAndAHeading(t *testing.T) {
	pages := readManual(t)
	for name, p := range pages {
		if dead := deadLinks(p, pages); dead != nil {
			t.Errorf("%s: these lead nowhere: %v", name, dead)
		}
	}
}

func TestDeadLinksAreFound(t *testing.T) {
	p := parsePage(t, "docs/example.md", "# An AR's `slice`\n[a](#an-ars-slice) "+
		"[b](#gone) [c](gone.md) [d](cli.md#gone) [e](cli.md#commands) `[f](code)`")
	if dead, want := deadLinks(p, readManual(t)), []string{"#gone", "gone.md", "cli.md#gone"}; !slices.Equal(dead, want) {
		t.Errorf("got %v, want %v", dead, want)
	}
}
