package portal

import (
	"crypto/sha256"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"os"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const (
	fileName = "file"
	// A form's files may be as large together as one attachment may.
	maxFiles  = 10
	filesHint = "Up to 10 files, of 50 MB in all. Once attached, a file cannot be removed."
	// maxUpload is how much is read past those limits, since a browser shows no reply until it has sent everything.
	maxUpload = 1 << 30
	maxParts  = 1000
)

// uploads are the files that came with a form. They wait, end to end, in one temporary file.
type uploads struct {
	files []upload
	spool *os.File
	size  int64
	// excess means that there were too many, that they were too large, or that their sender may send none.
	excess bool
}

type upload struct {
	evidence.Attachment
	content io.Reader
}

// readParts reads a form that has files. Files past the limits cost the user nothing else that they typed.
func (v *visit) readParts() error {
	if v.uploads.excess {
		v.r.Body = http.MaxBytesReader(v.w, v.r.Body, record.MaxAttachmentSize+maxForm)
	} else {
		v.r.Body = io.NopCloser(web.Upload(v.w, v.r, maxUpload))
	}
	parts, err := v.r.MultipartReader()
	room := int64(maxForm)
	for count := 0; err == nil; count++ {
		var part *multipart.Part
		switch part, err = parts.NextPart(); {
		case err != nil:
		case count == maxParts:
			err = errFormTooLarge
		case part.FileName() != "":
			err = v.uploads.add(part)
		default:
			var text []byte
			text, err = io.ReadAll(io.LimitReader(part, room+1))
			room -= int64(len(part.FormName()) + len(text))
			if room < 0 {
				return errFormTooLarge
			}
			v.typed.Add(part.FormName(), string(text))
		}
	}
	_, cutOff := errors.AsType[*http.MaxBytesError](err)
	if err == io.EOF || cutOff && v.uploads.excess { //nolint:errorlint // A wrapped EOF is a form that was cut short.
		return nil
	}
	return err
}

func (u *uploads) add(part *multipart.Part) (err error) {
	if u.excess || len(u.files) == maxFiles {
		u.excess = true
		return nil
	}
	if u.spool == nil {
		if u.spool, err = os.CreateTemp("", "counterfoil-upload-"); err != nil {
			return err
		}
	}
	digest := sha256.New()
	size, err := io.Copy(io.MultiWriter(u.spool, digest), io.LimitReader(part, record.MaxAttachmentSize+1-u.size))
	file := evidence.Attachment{Name: part.FileName(), Size: size, SHA256: evidence.Hash(digest.Sum(nil))}
	u.files = append(u.files, upload{file, io.NewSectionReader(u.spool, u.size, size)})
	u.size += size
	u.excess = u.size > record.MaxAttachmentSize
	return err
}

// check refuses files that could not be attached.
func (u *uploads) check() error {
	if u.excess {
		return about(fileName, refusal.New(refusal.TooLarge, "A form can take at most %d files, of 50 MB in all.", maxFiles))
	}
	for _, file := range u.files {
		if err := record.CheckFile(file.Attachment); err != nil {
			return about(fileName, err)
		}
	}
	return nil
}

func (u *uploads) discard() {
	if u.spool != nil {
		_, _ = u.spool.Close(), os.Remove(u.spool.Name()) // At worst, a temporary file stays.
	}
}

// filesField asks for files, and makes the form able to carry them.
func (v *visit) filesField(f *form, required bool) *field {
	f.Upload = true
	files := &field{Name: fileName, Label: "Files", Hint: filesHint, Type: "file", Required: required}
	if v.uploads.files != nil {
		files.Hint += " A browser forgets the files when a form comes back, so choose them again."
	}
	return files
}

// storeUploads hands the files to the server's store.
func (v *visit) storeUploads() (stored []evidence.Attachment, err error) {
	for _, file := range v.uploads.files {
		kept, err := v.Keep(v.caller, file.Name, file.content)
		if err != nil {
			return nil, err
		}
		stored = append(stored, kept)
	}
	return stored, nil
}
