package reading

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/klippa-app/go-pdfium"
	pdferrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
)

// sandboxes compiles PDFium when the first PDF is opened, which takes a few seconds.
var sandboxes = sync.OnceValues(func() (pdfium.Pool, error) {
	const wasmPage = 64 << 10
	ctx := experimental.WithCompilationWorkers(context.Background(), runtime.NumCPU())
	return webassembly.Init(webassembly.Config{
		Context:  experimental.WithMemoryAllocator(ctx, experimental.MemoryAllocatorFunc(newSandboxMemory)),
		MaxTotal: -1,
		// Left unset, this would give the sandbox the whole disk.
		FSConfig: wazero.NewFSConfig(),
		RuntimeConfig: wazero.NewRuntimeConfig().
			WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
			WithMemoryLimitPages(maxSandbox / wasmPage).
			WithCloseOnContextDone(true),
		Stdout: io.Discard,
		Stderr: io.Discard,
	})
})

// A sandbox is one PDF, open in an instance of PDFium that can reach no file and no network.
type sandbox struct {
	pdfium.Pdfium
	document references.FPDF_DOCUMENT
	// texts are those of the pages read so far, which each new search needs again.
	texts map[int]string
}

// pdfPages are the pages of a PDF.
type pdfPages struct {
	content []byte

	mu sync.Mutex
	// sandbox is nil after a failure. The next step makes another, so one bad page does not cost the rest.
	sandbox *sandbox
	closed  bool
}

func openPDF(ctx context.Context, content []byte) (*Document, error) {
	p := &pdfPages{content: content}
	pages, err := inSandbox(ctx, p, func(s *sandbox) (int, error) {
		count, err := s.FPDF_GetPageCount(&requests.FPDF_GetPageCount{Document: s.document})
		if err != nil {
			return 0, err
		} else if count.PageCount < 1 {
			return 0, damaged(PDF)
		} else if count.PageCount > MaxPages {
			return 0, errTooManyPages
		}
		return count.PageCount, nil
	})
	if err != nil {
		return nil, err
	}
	return &Document{Format: PDF, Pages: pages, source: p}, nil
}

// inSandbox runs one step on the open PDF, under the limits.
func inSandbox[T any](ctx context.Context, p *pdfPages, step func(*sandbox) (T, error)) (none T, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return none, errors.New("the document is closed")
	} else if ctx.Err() != nil {
		return none, context.Cause(ctx)
	}
	if p.sandbox == nil {
		if p.sandbox, err = newSandbox(); err != nil {
			return none, fmt.Errorf("start the PDF reader: %w", err)
		}
	}
	s := p.sandbox
	result, err := within(ctx, PDF, func(context.Context) (T, error) {
		if err := s.load(p.content); err != nil {
			return none, explainPDF(err)
		}
		result, err := step(s)
		return result, explainPDF(err)
	})
	if err != nil {
		s.kill()
		p.sandbox = nil
	}
	return result, err
}

func newSandbox() (*sandbox, error) {
	pool, err := sandboxes()
	if err != nil {
		return nil, err
	}
	instance, err := pool.GetInstanceWithContext(context.Background())
	if err != nil {
		return nil, err
	}
	return &sandbox{Pdfium: instance, texts: map[int]string{}}, nil
}

// kill stops whatever is running, and frees the memory. It cannot fail in a way that matters.
func (s *sandbox) kill() { _ = s.Kill() }

func (s *sandbox) load(content []byte) error {
	if s.document != "" {
		return nil
	}
	opened, err := s.OpenDocument(&requests.OpenDocument{File: &content})
	if err == nil {
		s.document = opened.Document
	}
	return err
}

func explainPDF(err error) error {
	_, explained := errors.AsType[*Problem](err)
	switch {
	case err == nil, explained:
		return err
	case errors.Is(err, pdferrors.ErrPassword), errors.Is(err, pdferrors.ErrSecurity):
		return encrypted(PDF)
	case errors.Is(err, pdferrors.ErrFormat), errors.Is(err, pdferrors.ErrFile), errors.Is(err, pdferrors.ErrPage):
		return damaged(PDF)
	}
	// PDFium stops in the same way for both.
	return problem("This PDF is damaged, or needs over %d MB of memory. Ask for another copy.", maxSandbox>>20)
}

func (p *pdfPages) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.sandbox != nil {
		p.sandbox.kill()
	}
	p.sandbox, p.closed = nil, true
}
