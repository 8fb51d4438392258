package reading

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
)

var (
	htmlLines  = []string{"p", "div", "br", "li", "tr", "table", "blockquote", "hr", "h1", "h2", "h3", "h4", "h5", "h6"}
	htmlHidden = []string{"style", "script", "title"}
)

// htmlText returns the words of an email that has only HTML, with a line for each paragraph or row.
// It builds no tree, so its memory does not grow with the depth of the markup.
func htmlText(markup string) string {
	var lines []string
	var line strings.Builder
	endLine := func() {
		if text := oneLine(line.String()); text != "" {
			lines = append(lines, text)
		}
		line.Reset()
	}
	tokens, hidden := html.NewTokenizer(strings.NewReader(markup)), false
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		switch token := tokens.Token(); {
		case kind == html.TextToken && !hidden:
			line.WriteString(token.Data)
		case kind == html.TextToken, kind == html.CommentToken:
		case slices.Contains(htmlHidden, token.Data):
			hidden = kind == html.StartTagToken
		case slices.Contains(htmlLines, token.Data):
			endLine()
		case token.Data == "td", token.Data == "th":
			line.WriteByte(' ')
		}
	}
	endLine()
	return strings.Join(lines, "\n")
}
