package replica

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/evidence"
)

// A cuttingServer sends the rest of a file, but is cut off after ten bytes of it.
type cuttingServer struct {
	*server
	offsets []int64
	// fromStart makes it ignore the offset, and send the whole file.
	fromStart bool
}

func (s *cuttingServer) AttachmentFrom(
	_ context.Context, file evidence.Attachment, offset int64,
) (io.ReadCloser, int64, error) {
	s.offsets = append(s.offsets, offset)
	if s.fromStart {
		return io.NopCloser(strings.NewReader(s.files[file.SHA256])), 0, nil
	}
	rest := s.files[file.SHA256][offset:]
	if len(rest) > 10 {
		return io.NopCloser(cutAt(10)([]byte(rest))), offset, nil
	}
	return io.NopCloser(strings.NewReader(rest)), offset, nil
}

func TestAFileThatIsCutOffGoesOnFromWhatArrived(t *testing.T) {
	s := &cuttingServer{server: newServer(t, 0)}
	r := synced(t, s.server, Settings{})
	wantCut := func() {
		t.Helper()
		if err := r.Sync(t.Context(), s, nil); !errors.Is(err, errCut) {
			t.Fatal(err)
		}
	}
	wantWhole := func(file evidence.Attachment, offsets ...int64) {
		t.Helper()
		check(t, r.Sync(t.Context(), s, nil))
		check(t, r.Check(t.Context(), nil))
		_, err := r.Log().Attachment(file)
		check(t, err)
		var left int
		check(t, r.reader.QueryRow(`SELECT count(*) FROM chunks WHERE length(sha256) > 32`).Scan(&left))
		if !slices.Equal(s.offsets, offsets) || left > 0 {
			t.Errorf("it asked from %v, want %v, and left %d pieces", s.offsets, offsets, left)
		}
		s.offsets = nil
	}

	file, _ := s.attach("A letter of 25 bytes long")
	wantCut()
	wantCut()
	wantWhole(file, 0, 10, 20)

	// A garbled beginning is no verdict on the firm: the file is fetched afresh.
	const second = "A second letter."
	file, _ = s.attach(second)
	s.files[file.SHA256] = strings.ToUpper(second)
	wantCut()
	s.files[file.SHA256] = second
	wantCut()
	wantWhole(file, 0, 10, 0, 10)

	file, _ = s.attach("A third letter.")
	wantCut()
	s.fromStart = true
	wantWhole(file, 0, 10)
}
