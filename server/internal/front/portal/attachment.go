package portal

import (
	"fmt"

	"github.com/go-chi/chi/v5"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func attachments(r record.Record) section {
	if r.Base().Attachments == nil {
		return section{}
	}
	t := &table{Columns: []column{{Label: "File"}, {Label: "Size", Numeric: true}}}
	for _, file := range r.Base().Attachments {
		size := fmt.Sprintf("%s KB", evidence.Number((file.Size+1023)>>10))
		t.add(value{Text: file.Name, Href: recordPath(r) + "/attachments/" + file.SHA256.String()}, value{Text: size})
	}
	return section{Title: "Attachments", Table: t}
}

func downloadAttachment(v *visit) (*page, error) {
	kind, err := v.kind()
	hash, malformed := evidence.ParseHash(chi.URLParam(v.r, "sha256"))
	if err != nil || malformed != nil || v.posted() {
		return nil, errNoPage
	}
	file, content, err := v.Attachment(v.ctx, v.caller, kind, v.id(), hash)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return nil, file.Copy(web.Download(v.w, file.Name, "application/octet-stream"), content)
}
