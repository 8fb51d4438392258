package review

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"example.com/counterfoil/desktop/internal/reading"
	"example.com/counterfoil/desktop/internal/textindex"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// texts is the index of the words in documents. It is opened when it is first needed.
type texts struct {
	// reading is held by whoever is reading documents into the index.
	reading sync.Mutex

	mu    sync.Mutex
	index *textindex.Index
}

func (t *texts) close() error {
	index := t.index
	if index == nil {
		return nil
	}
	t.index = nil
	return index.Close()
}

// withIndex lends the index to use. A damaged one is deleted, and use is given an empty one.
func (r *Review) withIndex(use func(*textindex.Index) error) error {
	r.texts.mu.Lock()
	defer r.texts.mu.Unlock()
	try := func() (err error) {
		if r.texts.index == nil {
			if r.texts.index, err = textindex.Open(r.Replica.Vault()); err != nil {
				return err
			}
		}
		return use(r.texts.index)
	}
	if err := try(); !vault.IsDamage(err) {
		return err
	}
	if err := errors.Join(r.texts.close(), textindex.Remove(r.Replica.Vault())); err != nil {
		return err
	}
	return try()
}

// IndexDocuments reads for search each document that has not been read, and returns how many
// that was. If it is stopped, the next call goes on from there.
func (r *Review) IndexDocuments(ctx context.Context, progress replica.Progress) (read int, err error) {
	r.texts.reading.Lock()
	defer r.texts.reading.Unlock()
	v, err := r.View("")
	if err != nil {
		return 0, err
	}
	// An erasure may come while a document is being read, so this is done last.
	defer func() { err = errors.Join(err, r.forgetErased()) }()
	all, listErr := r.Documents(v)
	var unread []Document
	seen := map[evidence.Hash]bool{}
	for _, d := range all {
		if d.Text == nil && !seen[d.SHA256] {
			unread, seen[d.SHA256] = append(unread, d), true
		}
	}
	for i, d := range unread {
		if progress != nil {
			progress(int64(i), int64(len(unread)))
		}
		if err := r.index(ctx, v.Log, d); err != nil {
			return i, fmt.Errorf("read %.80q: %w", d.Name, err)
		}
	}
	return len(unread), listErr
}

func (r *Review) index(ctx context.Context, log replica.Log, d Document) error {
	pages, err := r.pagesOf(ctx, log, d)
	var problem string
	if _, unreadable := errors.AsType[*reading.Problem](err); unreadable {
		problem = err.Error()
	} else if errors.Is(err, fs.ErrNotExist) {
		problem = "The firm admits losing it."
	} else if errors.Is(err, errErased) {
		return nil
	} else if err != nil {
		return err
	}
	return r.withIndex(func(index *textindex.Index) error { return index.Add(d.SHA256, pages, problem) })
}

func (r *Review) pagesOf(ctx context.Context, log replica.Log, d Document) ([]string, error) {
	content, err := r.contentOf(log, d)
	if err != nil {
		return nil, err
	}
	opened, err := reading.Open(ctx, content)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	return opened.Texts(ctx)
}

// forgetErased deletes the text of each document that neither the log nor the papers still hold.
func (r *Review) forgetErased() error {
	if !textindex.Exists(r.Replica.Vault()) {
		return nil
	}
	// What cannot be listed is forgotten too. It can be read again, and an erasure must not wait for that.
	held := map[evidence.Hash]bool{}
	all, _ := r.documentsOf(r.Replica.Log())
	for _, d := range all {
		held[d.SHA256] = true
	}
	return r.forget(func(hash evidence.Hash, _ textindex.Summary) bool { return !held[hash] })
}

// ForgetProblems has the documents that could not be read tried again. One may have run out of time on a busy day.
func (r *Review) ForgetProblems() error {
	return r.forget(func(_ evidence.Hash, s textindex.Summary) bool { return s.Problem != "" })
}

func (r *Review) forget(unwanted func(evidence.Hash, textindex.Summary) bool) error {
	return r.withIndex(func(index *textindex.Index) error {
		summaries, err := index.Summaries()
		for hash, summary := range summaries {
			if err == nil && unwanted(hash, summary) {
				err = index.Forget(hash)
			}
		}
		return err
	})
}

// erasing runs what may erase parts of the log, and then forgets the text of any file that went with them.
func (r *Review) erasing(do func() error) error {
	before := r.Replica.State().Revision
	err := do()
	if r.Replica.State().Revision == before {
		return err
	}
	return errors.Join(err, r.forgetErased())
}

// ApplyErasures deletes what the given pending erasures cover. It cannot be undone.
func (r *Review) ApplyErasures(ctx context.Context, seqs ...int64) error {
	return r.erasing(func() error { return r.Replica.ApplyErasures(ctx, seqs...) })
}

func (r *Review) syncFrom(ctx context.Context, source replica.Source, progress replica.Progress) error {
	return r.erasing(func() error { return r.Replica.Sync(ctx, source, progress) })
}
