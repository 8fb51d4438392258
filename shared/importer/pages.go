package importer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// A Page is one saved file of the FCA Register's reply to /Firm/{FRN}/AR.
type Page struct {
	Name    string
	Content []byte
}

// maxPages is as many as the longest list has, at ten ARs to a page.
const maxPages = maxListed / 10

// ReadPage loads a page, within the limit on any file.
func ReadPage(name string, r io.Reader) (Page, error) {
	content, err := sheet.Load(r)
	return Page{name, content}, err
}

// IsJSON reports whether the page is JSON at all.
func (p Page) IsJSON() bool { return isJSON(p.Content) }

// OpenRegisterReply is like [Open] for ARs, but refuses anything that is not a reply of the FCA Register.
func OpenRegisterReply(r io.Reader) (*File, error) {
	page, err := ReadPage("", r)
	if err != nil {
		return nil, err
	}
	return OpenRegister([]Page{page}, Options{})
}

// OpenRegister makes one table of ARs of the pages of a reply, given in any order. A note
// names any that are missing. It refuses pages of different principals' replies; use
// [Reply.CheckPrincipal] to see that they are the right one's.
func OpenRegister(saved []Page, o Options) (*File, error) {
	if len(saved) == 0 || len(saved) > maxPages {
		return nil, fmt.Errorf("%d files were given, and a reply of the FCA Register has from 1 to 2,000 pages",
			len(saved))
	}
	t, reply := newReplyTable(), &Reply{}
	pages := make([]page, len(saved))
	for i, file := range saved {
		content, note, err := readReply(file.Content, o.Encoding)
		if err != nil {
			return nil, inPage(file.Name, err)
		}
		if note != "" && !slices.Contains(t.Notes, note) {
			t.Notes = append(t.Notes, note)
		}
		pages[i] = newPage(file.Name, content)
	}
	slices.SortStableFunc(pages, func(a, b page) int { return a.number - b.number })
	var unused []string
	for _, p := range pages {
		err := reply.add(p, t)
		if len(pages) > 1 && (errors.Is(err, errNoARs) || errors.Is(err, errSamePage)) {
			unused = append(unused, fmt.Sprintf("%.60q", p.name))
		} else if err != nil {
			return nil, inPage(p.name, err)
		}
	}
	if len(t.Rows) == 0 {
		return nil, errNoARs
	}
	if unused != nil {
		t.Notes = append(t.Notes, "Pages that list no ARs, or that were given twice: "+sheet.FirstFew(unused)+".")
	}
	t.Notes = append(t.Notes, reply.gaps(len(t.Rows))...)
	f := newFile(record.ARs, t.finish(), o)
	f.Reply = reply
	return f, nil
}

func inPage(name string, err error) error {
	if name == "" {
		return err
	}
	return fmt.Errorf("%.100q: %w", name, err)
}

// A page is what one file of a reply says of itself.
type page struct {
	name          string
	content       object
	number, total int // 0 if it does not say
	hasNext       bool
	principal     string // by its links
	firstRow      int
}

var (
	linkedFirm = regexp.MustCompile(`/Firm/(\d+)/AR`)
	linkedPage = regexp.MustCompile(`pgnp=(\d+)`)
)

func newPage(name string, content object) page {
	info := objectOf(content.member("ResultInfo"))
	next, previous := textOf(info.member("Next")), textOf(info.member("Previous"))
	p := page{
		name: name, content: content, hasNext: next != "", principal: submatch(linkedFirm, cmp.Or(next, previous)),
		number: wholeNumber(textOf(info.member("page"))), total: wholeNumber(textOf(info.member("total_count"))),
	}
	if after := wholeNumber(submatch(linkedPage, next)); p.number == 0 && after > 0 {
		p.number = after - 1
	} else if before := wholeNumber(submatch(linkedPage, previous)); p.number == 0 && before > 0 {
		p.number = before + 1
	}
	return p
}

func submatch(pattern *regexp.Regexp, text string) string {
	if m := pattern.FindStringSubmatch(text); m != nil {
		return m[1]
	}
	return ""
}

// wholeNumber returns 0 for anything but a count that a reply could have.
func wholeNumber(text string) int {
	n, err := cell.Int(text)
	if err != nil || n < 0 || n > 1_000_000 {
		return 0
	}
	return int(n)
}
