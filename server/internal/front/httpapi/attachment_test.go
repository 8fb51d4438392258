package httpapi_test

import (
	"bytes"
	"io"
	"mime"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func attach(c *harness.Client, r record.Record, name string, content io.Reader) *harness.Reply {
	return c.Post(harness.Path(r)+"/attachments?name="+url.QueryEscape(name), content, "If-Match", r.Base().ETag())
}

func (w *world) storedFiles() []string {
	files, err := filepath.Glob(filepath.Join(w.Config.Files, "*", "*"))
	check(w.t, err)
	return files
}

func TestAnAttachmentIsReadUnderItsParentsPermissions(t *testing.T) {
	w := newWorld(t)
	const name, content = `Zoë's "letter".html`, "<script>alert(1)</script>"
	breach := harness.Decode[*record.Breach](attach(w.officer(), w.breach(), name, strings.NewReader(content)).Want(http.StatusOK))
	file := evidence.Attachment{Name: name, SHA256: evidence.Sum([]byte(content)), Size: int64(len(content))}
	equal(t, "listed", breach.Attachments[0], file)

	path := "/attachments/" + file.SHA256.String()
	for _, role := range roles {
		reply := w.as(role).Get(harness.Path(breach) + path).Want(http.StatusOK)
		disposition, parameters, err := mime.ParseMediaType(reply.Header.Get("Content-Disposition"))
		check(t, err)
		equal(t, "download", [4]string{string(reply.Content), reply.Header.Get("Content-Type"), disposition, parameters["filename"]},
			[4]string{content, "application/octet-stream", "attachment", name})
	}
	equal(t, "synced", string(w.auditor().Get("/api/sync"+path).Want(http.StatusOK).Content), content)
	rest := w.auditor().Get("/api/sync" + path + "?offset=8").Want(http.StatusOK)
	equal(t, "the rest", [2]string{rest.Header.Get(api.HeaderOffset), string(rest.Content)}, [2]string{"8", content[8:]})

	neighbour := w.anotherAR()
	neighbour.arUser().Get(harness.Path(breach)+path).Refused(http.StatusNotFound, refusal.NotFound)
	neighbour.arUser().Get(harness.Path(neighbour.breach())+path).Refused(http.StatusNotFound, refusal.NotFound)
	neighbour.arUser().Get("/api/sync"+path).Refused(http.StatusForbidden, refusal.ReplicaRequired)
	w.anotherFirm("rival").admin().Get("/api/sync"+path).Refused(http.StatusNotFound, refusal.NotFound)
}

func TestARefusedAttachmentIsNotKept(t *testing.T) {
	w := newWorld(t)
	breach, stale := w.breach(), w.breach()
	harness.Change(w.officer(), stale, "remediate", nil)
	attach(w.auditor(), breach, "a.txt", strings.NewReader("a")).Refused(http.StatusForbidden, refusal.Forbidden)
	attach(w.officer(), stale, "a.txt", strings.NewReader("a")).Refused(http.StatusPreconditionFailed, refusal.Stale)
	attach(w.officer(), w.recordIn("breach", "resolved"), "a.txt", strings.NewReader("a")).
		Refused(http.StatusConflict, refusal.IllegalTransition)
	for _, name := range []string{"", "..", "../a.txt", `C:\a.txt`, "a\r\nb", "a\x00", "\xff", strings.Repeat("a", 201)} {
		attach(w.officer(), breach, name, strings.NewReader("a")).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
	equal(t, "files kept", len(w.storedFiles()), 0)
}

func TestAnAttachmentIsAtMostFiftyMegabytes(t *testing.T) {
	w := newWorld(t)
	breach, content := w.breach(), make([]byte, 50<<20+1)
	attach(w.officer(), breach, "over.bin", bytes.NewReader(content)).Refused(http.StatusRequestEntityTooLarge, refusal.TooLarge)
	equal(t, "files kept", len(w.storedFiles()), 0)
	attach(w.officer(), breach, "full.bin", bytes.NewReader(content[1:])).Want(http.StatusOK)
}

func TestPacksCarryTheAttachmentsOfTheirRecordsAndNoOthers(t *testing.T) {
	w := newWorld(t)
	own := harness.Decode[*record.Breach](attach(w.officer(), w.breach(), "own.txt", strings.NewReader("own")).
		Want(http.StatusOK)).Attachments[0]
	other := harness.Decode[*record.Breach](attach(w.officer(), w.anotherAR().breach(),
		"other.txt", strings.NewReader("other")).Want(http.StatusOK)).Attachments[0]

	whole, slice := w.auditor().Export(), w.arUser().Export()
	_, err := whole.Verify(t.Context(), w.Key, evidence.Options{}, nil)
	check(t, err)
	_, err = slice.VerifySlice(t.Context(), w.Key, w.Now())
	check(t, err)
	holds := func(open func(evidence.Attachment) (io.ReadCloser, error), file evidence.Attachment) bool {
		content, err := open(file)
		return err == nil && file.Copy(io.Discard, content) == nil && content.Close() == nil
	}
	equal(t, "the whole pack holds both", holds(whole.Attachment, own) && holds(whole.Attachment, other), true)
	equal(t, "the slice holds its own alone", holds(slice.Attachment, own) && !holds(slice.Attachment, other), true)
}

func TestAnAttachmentChangedOnDiskIsNotServedAsWhole(t *testing.T) {
	w := newWorld(t)
	breach := harness.Decode[*record.Breach](attach(w.officer(), w.breach(), "a.txt", strings.NewReader("true")).Want(http.StatusOK))
	check(t, os.WriteFile(w.storedFiles()[0], []byte("fake"), 0o600))

	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet,
		w.URL+harness.Path(breach)+"/attachments/"+breach.Attachments[0].SHA256.String(), nil)
	check(t, err)
	request.AddCookie(&http.Cookie{Name: "counterfoil_session", Value: w.officer().Cookie})
	response, err := new(http.Transport).RoundTrip(request)
	if err != nil {
		return
	}
	defer response.Body.Close()
	if content, err := io.ReadAll(response.Body); err == nil && response.StatusCode == http.StatusOK {
		t.Errorf("the download gave %q, with no error", content)
	}
}
